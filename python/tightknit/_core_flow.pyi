# The flow part of the stub.
