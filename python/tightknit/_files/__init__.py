"""Graphs from files: a module a format, on shared containers, encodings and a scanner of rows."""

from .read import read_graph

__all__ = ["read_graph"]
