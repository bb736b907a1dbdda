# The scan part of the stub.
