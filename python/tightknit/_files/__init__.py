"""Paths, containers, encodings and dialects: from a file to plain arrays."""
