"""Modularity: its exact value, upper bounds with certificates, and communities with a proved gap."""

from .results import Communities, ModularityBound
from .solve import communities, modularity, modularity_bound

__all__ = ["Communities", "ModularityBound", "communities", "modularity", "modularity_bound"]
