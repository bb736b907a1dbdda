"""Set systems from files: one set a line, long tables, hMETIS and HIF."""

from .read import read_sets

__all__ = ["read_sets"]
