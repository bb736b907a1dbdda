"""Find the dense parts of graphs and set systems, exactly, with proofs."""

from importlib import import_module as _import_module

from ._core import __version__ as __version__

# A module is imported when one of its names is first used.
_NAMES = {
    "_base.control": ("Progress",),
    "_base.errors": ("InputError", "InputWarning", "LimitError", "VerificationError"),
    "_cliques.largest": ("max_clique", "max_kplex"),
    "_cliques.listing": (
        "clique_system",
        "count_maximal_cliques",
        "count_maximal_kplexes",
        "maximal_cliques",
        "maximal_kplexes",
    ),
    "_cliques.plex": ("Plex",),
    "_data.graph": ("Graph",),
    "_data.read": ("read_graph", "read_sets"),
    "_data.set_system": ("SetSystem",),
    "_density": ("Decomposition", "Subset", "core_numbers", "decompose", "densest"),
    "_density.groups": ("Groups", "dense_groups", "densest_of_size"),
    "_density.pair": ("densest_pair",),
    "_flow": ("MaxFlow", "MeanCut", "max_flow", "max_mean_cut"),
    "_general": ("LatticeChain", "decompose_function", "decompose_lattice"),
    "_modularity": ("Communities", "ModularityBound", "communities", "modularity", "modularity_bound"),
    "_polish.results": ("Clusters", "Polished"),
    "_polish.solve": ("micro_clusters", "polish", "similarity_graph"),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}
_MODULES = ("examples", "scale")

TYPE_CHECKING = False  # Type checkers know the name, so `typing` need not be imported.
if TYPE_CHECKING:
    from . import examples as examples, scale as scale
    from ._base.control import Progress as Progress
    from ._base.errors import (
        InputError as InputError,
        InputWarning as InputWarning,
        LimitError as LimitError,
        VerificationError as VerificationError,
    )
    from ._cliques.largest import max_clique as max_clique, max_kplex as max_kplex
    from ._cliques.listing import (
        clique_system as clique_system,
        count_maximal_cliques as count_maximal_cliques,
        count_maximal_kplexes as count_maximal_kplexes,
        maximal_cliques as maximal_cliques,
        maximal_kplexes as maximal_kplexes,
    )
    from ._cliques.plex import Plex as Plex
    from ._data.graph import Graph as Graph
    from ._data.read import read_graph as read_graph, read_sets as read_sets
    from ._data.set_system import SetSystem as SetSystem
    from ._density import (
        Decomposition as Decomposition,
        Subset as Subset,
        core_numbers as core_numbers,
        decompose as decompose,
        densest as densest,
    )
    from ._density.groups import (
        Groups as Groups,
        dense_groups as dense_groups,
        densest_of_size as densest_of_size,
    )
    from ._density.pair import densest_pair as densest_pair
    from ._flow import (
        MaxFlow as MaxFlow,
        MeanCut as MeanCut,
        max_flow as max_flow,
        max_mean_cut as max_mean_cut,
    )
    from ._general import (
        LatticeChain as LatticeChain,
        decompose_function as decompose_function,
        decompose_lattice as decompose_lattice,
    )
    from ._modularity import (
        Communities as Communities,
        ModularityBound as ModularityBound,
        communities as communities,
        modularity as modularity,
        modularity_bound as modularity_bound,
    )
    from ._polish.results import Clusters as Clusters, Polished as Polished
    from ._polish.solve import (
        micro_clusters as micro_clusters,
        polish as polish,
        similarity_graph as similarity_graph,
    )
else:
    del TYPE_CHECKING
    __all__ = sorted([*_HOMES, *_MODULES, "__version__"])

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f".{name}", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
        return value

    def __dir__() -> list[str]:
        return __all__
