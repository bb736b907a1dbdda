# The polish part of the stub.
