"""Groups built on the densest set: several of them, or one of a given size."""

from .several import Groups
from .solve import dense_groups, densest_of_size

__all__ = ["Groups", "dense_groups", "densest_of_size"]
