"""Maximum flows and maximum mean cuts in directed networks."""

from .maximum import MaxFlow, max_flow
from .mean_cut import MeanCut, max_mean_cut

__all__ = ["MaxFlow", "MeanCut", "max_flow", "max_mean_cut"]
