from . import examples, scale
from ._cliques import clique_system, count_maximal_cliques, maximal_cliques
from ._control import Progress
from ._core import __version__
from ._density import Decomposition, Subset, core_numbers, decompose, densest
from ._errors import InputError, InputWarning, LimitError, VerificationError
from ._flow import MaxFlow, MeanCut, max_flow, max_mean_cut
from ._general import LatticeChain, decompose_function, decompose_lattice
from ._graph import Graph
from ._io import read_graph
from ._io.sets import read_sets
from ._modularity import Communities, ModularityBound, communities, modularity, modularity_bound
from ._plex import Plex, max_clique, max_kplex
from ._polish import micro_clusters, polish, similarity_graph
from ._polish_results import Clusters, Polished
from ._sets import SetSystem

__all__ = [
    "Clusters",
    "Communities",
    "Decomposition",
    "Graph",
    "InputError",
    "InputWarning",
    "LatticeChain",
    "LimitError",
    "MaxFlow",
    "MeanCut",
    "ModularityBound",
    "Plex",
    "Polished",
    "Progress",
    "SetSystem",
    "Subset",
    "VerificationError",
    "__version__",
    "clique_system",
    "communities",
    "core_numbers",
    "count_maximal_cliques",
    "decompose",
    "decompose_function",
    "decompose_lattice",
    "densest",
    "examples",
    "max_clique",
    "max_flow",
    "max_kplex",
    "max_mean_cut",
    "maximal_cliques",
    "micro_clusters",
    "modularity",
    "modularity_bound",
    "polish",
    "read_graph",
    "read_sets",
    "scale",
    "similarity_graph",
]
