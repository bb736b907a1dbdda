"""Find the dense parts of graphs and set systems, exactly, with proofs."""

from importlib import import_module as _import_module

from ._core import __version__ as __version__

# A module is imported when one of its names is first used. `__init__.pyi` lists them for type checkers.
_NAMES = {
    "_cliques": ("clique_system", "count_maximal_cliques", "maximal_cliques"),
    "_control": ("Progress",),
    "_density": ("Decomposition", "Subset", "core_numbers", "decompose", "densest"),
    "_errors": ("InputError", "InputWarning", "LimitError", "VerificationError"),
    "_flow": ("MaxFlow", "MeanCut", "max_flow", "max_mean_cut"),
    "_general": ("LatticeChain", "decompose_function", "decompose_lattice"),
    "_graph": ("Graph",),
    "_io": ("read_graph",),
    "_io.sets": ("read_sets",),
    "_modularity": ("Communities", "ModularityBound", "communities", "modularity", "modularity_bound"),
    "_plex": ("Plex", "max_clique", "max_kplex"),
    "_polish": ("micro_clusters", "polish", "similarity_graph"),
    "_polish_results": ("Clusters", "Polished"),
    "_sets": ("SetSystem",),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}
_MODULES = ("examples", "scale")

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
