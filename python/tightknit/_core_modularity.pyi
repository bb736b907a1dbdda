# The modularity part of the stub.
