from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Ids: TypeAlias = NDArray[np.uint32]
_Floats: TypeAlias = NDArray[np.float64]
_Ratio: TypeAlias = tuple[int, int]
_Report: TypeAlias = Callable[[str, int, int, float | None, float | None], None]
_ScanColumn: TypeAlias = tuple[int | None, int | None, bytes | None]
_Arcs: TypeAlias = tuple[int, _Ids]
_Limits: TypeAlias = tuple[Numbers, NDArray[np.bool_]]
_Rule: TypeAlias = tuple[str, int, int]
_Bounds: TypeAlias = tuple[_Ratio, _Ratio, tuple[Any, ...] | None, tuple[Any, ...] | None]

__version__: str

@final
class Control:
    def __new__(cls, threads: int | None, report: _Report | None) -> Control: ...
    @property
    def threads(self) -> int: ...
    def report(
        self, stage: str, done: int, total: int, best: float | None = None, bound: float | None = None
    ) -> None: ...

@final
class Numbers:
    def __new__(cls, numerators: NDArray[np.int64] | list[int], denominator: int) -> Numbers: ...
    @staticmethod
    def from_floats(floats: NDArray[np.floating[Any]], what: str, control: Control) -> Numbers: ...
    @property
    def denominator(self) -> int: ...
    def numerators(self) -> NDArray[np.int64] | list[int]: ...
    def take(self, indices: _Ids) -> Numbers: ...
    def __len__(self) -> int: ...

@final
class Graph:
    @staticmethod
    def build(
        num_vertices: int,
        ends: _Ids,
        weights: Numbers | None,
        costs: Numbers | None,
        duplicates: str,
        keep_loops: bool,
        control: Control,
    ) -> tuple[Graph, dict[str, int]]: ...
    @property
    def num_vertices(self) -> int: ...
    @property
    def num_edges(self) -> int: ...
    def ends(self) -> _Ids: ...
    def weights(self) -> Numbers: ...
    def costs(self) -> Numbers: ...
    def degrees(self) -> _Ids: ...
    def core_numbers(self, control: Control) -> _Ids: ...
    def subgraph(self, vertices: _Ids, control: Control) -> Graph: ...

@final
class SetSystem:
    @staticmethod
    def build(
        num_vertices: int,
        starts: _Ids,
        members: _Ids,
        weights: Numbers | None,
        costs: Numbers | None,
        control: Control,
    ) -> tuple[SetSystem, dict[str, int]]: ...
    @property
    def num_vertices(self) -> int: ...
    @property
    def num_sets(self) -> int: ...
    def starts(self) -> _Ids: ...
    def members(self) -> _Ids: ...
    def weights(self) -> Numbers: ...
    def costs(self) -> Numbers: ...

def thin_page(
    ends: _Ids, ticks: NDArray[np.int64] | None, kept: NDArray[np.uint8], tallies: NDArray[np.int64]
) -> int: ...
def number_ids(labels: NDArray[np.int64], control: Control) -> tuple[NDArray[np.int64], _Ids]: ...

# Layers

def denominators(data: Graph | SetSystem) -> tuple[int, int]: ...
def decompose(
    data: Graph | SetSystem, greedy: bool, control: Control
) -> tuple[_Ids, Numbers, Numbers, Numbers | None]: ...
def check_layers(
    data: Graph | SetSystem,
    layer_of: _Ids,
    masses: Numbers,
    sizes: Numbers,
    shares: Numbers | None,
    control: Control,
) -> None: ...
def densest(data: Graph | SetSystem, control: Control) -> tuple[_Ids, int, int]: ...
def densest_by_cliques(
    graph: Graph, k: int, control: Control
) -> tuple[tuple[_Ids, int, int], tuple[_Ids, list[tuple[int, _Ids]]]]: ...
def check_densest_by_cliques(
    graph: Graph,
    k: int,
    claim: tuple[_Ids, int, int],
    plan: tuple[_Ids, list[tuple[int, _Ids]]],
    control: Control,
) -> None: ...
def densest_pair(
    arcs: tuple[int, _Ids], weights: Numbers | None, control: Control
) -> tuple[tuple[_Ids, _Ids, int], list[tuple[int, int, tuple[_Ids, _Ids, int]]], int]: ...
def check_pair(
    arcs: tuple[int, _Ids],
    weights: Numbers | None,
    best: tuple[_Ids, _Ids, int],
    solves: list[tuple[int, int, tuple[_Ids, _Ids, int]]],
    control: Control,
) -> None: ...
def search_densest(
    data: Graph | SetSystem, method: str, control: Control
) -> tuple[_Ids, int, int, int, int]: ...
def check_densest(
    data: Graph | SetSystem, vertices: _Ids, mass: int, size: int, control: Control
) -> None: ...

# Groups

_Groups: TypeAlias = tuple[_Ids, Numbers, Numbers]
_Sized: TypeAlias = tuple[_Ids, int, int, bool, tuple[bool, list[tuple[int, int]], tuple[int, int] | None]]

def dense_groups(data: Graph | SetSystem, top: int, control: Control) -> _Groups: ...
def locally_densest(data: Graph | SetSystem, claim: _Groups, control: Control) -> NDArray[np.bool_]: ...
def check_groups(
    data: Graph | SetSystem, claim: _Groups, top: int, flags: NDArray[np.bool_] | None, control: Control
) -> NDArray[np.bool_]: ...
def densest_of_size(
    graph: Graph, question: tuple[int, bool], time_limit: float | None, control: Control
) -> _Sized: ...
def check_of_size(graph: Graph, question: tuple[int, bool], answer: _Sized, control: Control) -> None: ...
def discount_hubs(graph: Graph, is_right: NDArray[np.bool_], control: Control) -> Graph: ...

# Flows

def max_flow(
    arcs: _Arcs, capacities: _Limits, terminals: tuple[int, int], control: Control
) -> tuple[int, Numbers, _Ids, _Ids]: ...
def check_max_flow(
    arcs: _Arcs,
    capacities: _Limits,
    terminals: tuple[int, int],
    value: _Ratio,
    flows: Numbers,
    sides: tuple[_Ids, _Ids],
    control: Control,
) -> None: ...
def max_mean_cut(
    arcs: _Arcs, bounds: tuple[_Limits, _Limits], control: Control
) -> tuple[_Ids, _Ratio, Numbers]: ...
def check_mean_cut(
    arcs: _Arcs,
    bounds: tuple[_Limits, _Limits],
    vertices: _Ids,
    mean: _Ratio,
    circulation: Numbers,
    control: Control,
) -> None: ...

# k-plexes

_Sought: TypeAlias = tuple[int, bool, _Ids]

def max_kplex(
    graph: Graph, sought: _Sought, time_limit: float | None, control: Control
) -> tuple[_Ids, int, bool]: ...
def check_plex(
    graph: Graph, vertices: _Ids, sought: _Sought, connected: bool, optimal: bool, control: Control
) -> None: ...

@final
class PlexStream:
    def __new__(cls, graph: Graph, k: int, min_size: int, control: Control) -> PlexStream: ...
    def next_batch(self, control: Control) -> tuple[_Ids, _Ids] | None: ...

def count_maximal_kplexes(graph: Graph, k: int, min_size: int, control: Control) -> int: ...

# Cliques and polishing

@final
class CliqueStream:
    def __new__(cls, graph: Graph, min_size: int, control: Control) -> CliqueStream: ...
    def next_batch(self, control: Control) -> tuple[_Ids, _Ids] | None: ...

@final
class TwinClasses:
    def clusters(self, min_size: int, max_members: int, control: Control) -> tuple[_Ids, _Ids]: ...

def count_maximal_cliques(graph: Graph, min_size: int, control: Control) -> int: ...
def clique_system(graph: Graph, k: int, max_cliques: int, control: Control) -> SetSystem: ...
def polish(
    graph: Graph, rule: _Rule, max_rounds: int, max_edges: int, control: Control
) -> tuple[Graph, TwinClasses, list[int], int | None]: ...
def similarity_graph(sets: SetSystem, rule: _Rule, max_edges: int, control: Control) -> Graph: ...
def check_polishing(
    source: Graph, last: Graph, rule: _Rule, edge_counts: list[int], period: int | None, control: Control
) -> None: ...
def check_clusters(graph: Graph, starts: _Ids, members: _Ids, min_size: int, control: Control) -> None: ...

# Modularity

@final
class RowGeneration:
    def __new__(cls, graph: Graph, resolution: _Ratio, control: Control) -> RowGeneration: ...
    def scan(
        self, values: _Floats, time_limit: float | None, control: Control
    ) -> tuple[_Floats, _Ids, bool]: ...
    def offer(self, multipliers: _Floats, control: Control) -> float: ...
    def bound(self, control: Control) -> _Bounds: ...

def modularity_of(graph: Graph, groups: _Ids, resolution: _Ratio, control: Control) -> _Ratio: ...
def solve_modularity(
    graph: Graph, goal: str, resolution: _Ratio, seed: int, time_limit: float | None, control: Control
) -> tuple[_Ids, _Ratio, _Bounds, bool, list[tuple[float, float, float]]]: ...
def list_groups(groups: _Ids) -> tuple[_Ids, _Ids]: ...
def check_modularity_flows(
    graph: Graph, resolution: _Ratio, fields: tuple[Any, ...], claimed: _Ratio, control: Control
) -> None: ...
def check_modularity(
    graph: Graph, resolution: _Ratio, groups: _Ids, claimed: _Ratio, control: Control
) -> None: ...
def check_modularity_bound(
    graph: Graph, resolution: _Ratio, arrays: tuple[Any, Any], claimed: _Ratio, control: Control
) -> None: ...

# Scanners

@final
class Scanner:
    def __new__(
        cls,
        dialect: Any,
        columns: Sequence[_ScanColumn],
        repeat: Sequence[_ScanColumn],
        counts: Sequence[int | None],
        numbers: Sequence[Any],
        stops: Any,
        threads: int = 1,
    ) -> Scanner: ...
    def feed(self, data: bytes, position: int, line: int, is_last: bool) -> tuple[int, int, bool]: ...
    def finish(self, control: Control) -> dict[str, Any]: ...

def number_texts(
    columns: Sequence[bytes], rows: int, control: Control
) -> tuple[NDArray[np.uint32], bytes] | None: ...
def split_rows(data: bytes, dialect: Any, count: int) -> list[tuple[int, list[bytes]]]: ...
def read_document(
    data: bytes,
    format: str,
    weight: Sequence[bytes],
    cost: bytes | None,
    allows_negative_weights: bool,
    control: Control,
) -> dict[str, Any]: ...
