"""The locally dense decomposition under any supermodular mass and submodular size."""

from .function import decompose_function
from .lattice import LatticeChain, decompose_lattice

__all__ = ["LatticeChain", "decompose_function", "decompose_lattice"]
