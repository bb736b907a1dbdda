"""Locally-dense decomposition, densest subsets and core numbers."""

from .decomposition import Decomposition
from .solve import core_numbers, decompose, densest
from .subset import Subset

__all__ = ["Decomposition", "Subset", "core_numbers", "decompose", "densest"]
