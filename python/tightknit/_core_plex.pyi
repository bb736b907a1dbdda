# The plex part of the stub.
