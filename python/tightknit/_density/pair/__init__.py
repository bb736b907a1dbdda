"""The densest pair of sources and targets, in data with a direction."""

from .solve import densest_pair

__all__ = ["densest_pair"]
