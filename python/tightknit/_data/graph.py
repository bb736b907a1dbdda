"""The immutable graph that every solver takes."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import counted
from .._base.errors import InputError, check_choice
from .._base.labels import Ids, Labels
from .._base.numbers import all_ones, plain_numbers, scale
from .._objects.costs import costs_for
from .._objects.dispatch import edge_rows, is_open_file, with_options
from .._objects.frame_export import table_to_frame
from .._objects.matrices import from_adjacency
from .._objects.rows import EdgeRows
from .labelled import Data


class Graph(Data):
    """An undirected graph with positive edge weights and vertex costs. It is immutable and picklable.

    `edges` is an iterable of pairs or `(u, v, weight)` triples, a NumPy array of two or three columns, a
    SciPy sparse matrix, a networkx, igraph or rustworkx graph, a data frame, or another `Graph`. Labels
    may be of any hashable type.

    - `weight`: `None` takes triples, matrix entries, and a column or attribute named "weight". `False`
      ignores them and `True` takes the third column. A name picks a column or attribute, and a sequence
      gives one weight a row. A float stands for the shortest decimal that prints as it.
    - `cost`: a mapping from vertices to positive numbers, or the name of a vertex attribute. A vertex that
      is left out costs 1.
    - `vertices`: labels that come first, in this order, even if no edge touches them.
    - `columns`: the two columns of a table that hold the ends, by name or position.
    - `duplicates`: under `"merge"` the repeats of a pair are one edge, and must agree on its weight;
      `"sum"` adds them up and `"max"` keeps the heaviest. A multigraph's parallel edges add up.
    - `self_loops`: `"drop"`, or `"keep"` to add a loop's weight to its vertex's mass.

    >>> import tightknit as tk
    >>> graph = tk.Graph([("a", "b"), ("b", "c"), ("b", "a")], vertices="a b c d".split())
    >>> graph
    <Graph: 4 vertices, 2 edges>
    >>> graph.notes
    ('merged 1 repeated edge',)
    """

    _native: _core.Graph

    def __init__(
        self,
        edges: Any,
        *,
        weight: Any = None,
        cost: Any = None,
        vertices: Iterable[Hashable] | None = None,
        columns: Any = None,
        duplicates: str = "merge",
        self_loops: str = "drop",
    ) -> None:
        _check_rules(duplicates, self_loops)
        if isinstance(edges, Graph):
            if cost is None and not all_ones(costs := edges._native.costs()):
                cost = dict(zip(edges.vertices, plain_numbers(costs), strict=True))
            rows, self_loops = with_options(edges._rows(weight), weight, vertices), "keep"
        else:
            rows = edge_rows(edges, weight, vertices, columns)
        self.__dict__.update(_from_rows(rows, cost, duplicates, self_loops).__dict__)

    @classmethod
    def from_adjacency(
        cls,
        matrix: Any,
        *,
        weight: bool | None = None,
        cost: Any = None,
        vertices: Iterable[Hashable] | None = None,
        duplicates: str = "merge",
        self_loops: str = "drop",
    ) -> Graph:
        """The graph with an edge for each entry of a square matrix that is not zero.

        `matrix` is an array, nested lists, a SciPy sparse matrix or a data frame. `vertices` names its
        rows, which otherwise go by a frame's column names or by their positions. One triangle is enough;
        an entry and its mirror image are repeats of one pair, to which `duplicates` applies.

        >>> import tightknit as tk
        >>> tk.Graph.from_adjacency([[0, 2, 0], [2, 0, 1], [0, 1, 0]], vertices=["x", "y", "z"]).edges()
        [('x', 'y'), ('y', 'z')]
        """
        _check_rules(duplicates, self_loops)
        return _from_rows(from_adjacency(matrix, weight, vertices), cost, duplicates, self_loops)

    @property
    def num_edges(self) -> int:
        """The number of edges, counting any loops that were kept."""
        return self._native.num_edges

    def edges(self) -> list[tuple[Any, Any]]:
        """Each edge once, as a pair of labels, in the order of `vertices`.

        >>> import tightknit as tk
        >>> tk.examples.karate().edges()[:2]
        [(0, 1), (0, 2)]
        """
        ends: Iterator[Any] = iter(self._labels.take(self._native.ends()))
        return list(zip(ends, ends, strict=True))

    def subgraph(self, vertices: Iterable[Hashable]) -> Graph:
        """These vertices with the edges among them. Weights, costs and the order of the vertices stay.

        >>> import tightknit as tk
        >>> tk.examples.karate().subgraph([0, 1, 2, 33])
        <Graph: 4 vertices, 3 edges>
        """
        if not isinstance(vertices, Iterable):
            raise InputError(f"subgraph takes a collection of vertices, not {vertices!r}")
        kept = np.unique(self._labels.ids(vertices))
        with running(1) as control:
            native = self._native.subgraph(kept, control)
        return wrap(native, self._labels.select(kept), is_weighted=self._is_weighted)

    def to_networkx(self) -> Any:
        """A `networkx.Graph`, with the attributes `weight` and `cost` where there are any.

        Each number is an int or a float if that loses nothing, and otherwise a `Fraction`.

        >>> import tightknit as tk
        >>> tk.examples.les_miserables().to_networkx().edges["Valjean", "Cosette"]
        {'weight': 31}
        """
        try:
            import networkx
        except ImportError as cause:
            raise ImportError("to_networkx needs networkx: pip install networkx", name="networkx") from cause
        graph = networkx.Graph()
        graph.add_nodes_from(self.vertices)
        if not all_ones(costs := self._native.costs()):
            networkx.set_node_attributes(
                graph, dict(zip(self.vertices, plain_numbers(costs), strict=True)), "cost"
            )
        if self._is_weighted:
            weights = plain_numbers(self._native.weights())
            graph.add_weighted_edges_from((*edge, w) for edge, w in zip(self.edges(), weights, strict=True))
        else:
            graph.add_edges_from(self.edges())
        return graph

    def to_frame(self, *, backend: str = "pandas") -> Any:
        """The edges as a table of `"pandas"`, `"polars"` or `"pyarrow"`: source, target and any weight.

        Weights are as in `to_networkx`. Where one is a `Fraction`, only pandas can hold it, and the other
        two get the column as text.

        >>> import tightknit as tk
        >>> tk.examples.les_miserables().to_frame().shape
        (254, 3)
        """
        ends, labels = self._native.ends(), self._labels
        entries = labels.values[ends] if isinstance(labels.values, np.ndarray) else labels.take(ends)
        table: dict[str, Any] = {"source": entries[::2], "target": entries[1::2]}
        if self._is_weighted:
            table["weight"] = plain_numbers(self._native.weights(), one_type=True)
        return table_to_frame(table, backend)

    def __repr__(self) -> str:
        edges = counted(self.num_edges, "weighted edge" if self._is_weighted else "edge")
        return f"<Graph: {counted(self.num_vertices, 'vertex', 'vertices')}, {edges}>"

    def __reduce__(self) -> tuple[Any, ...]:
        numbers = (
            None if all_ones(each) else each for each in (self._native.weights(), self._native.costs())
        )
        return _restore, (self._labels, self._native.ends(), *numbers, self._is_weighted, self._notes)

    def _rows(self, weight: Any) -> EdgeRows:
        weights = self._native.weights() if self._is_weighted and weight is not False else None
        if isinstance(weight, str) and (weights is None or weight.casefold() != "weight"):
            raise InputError(f"weight={weight!r} names an attribute that this Graph does not have")
        return EdgeRows(self._labels, self._native.ends(), weights, is_ordered=True, row_word=None)


def wrap(
    native: _core.Graph, labels: Labels, *, is_weighted: bool = False, notes: Iterable[str] = ()
) -> Graph:
    """A `Graph` around one that the core made."""
    graph = object.__new__(Graph)
    graph._fill(native, labels, is_weighted, notes)
    return graph


def assemble(
    labels: Labels,
    ends: Ids,
    weights: _core.Numbers | None = None,
    costs: _core.Numbers | None = None,
    *,
    duplicates: str = "merge",
    self_loops: str = "drop",
    notes: Iterable[str] = (),
    place: Callable[[int], str] = "row {}".format,
    threads: int | None = None,
) -> Graph:
    """A `Graph` from the two ends of each row in turn. `place` names rows in errors, the faulty first."""
    _check_rules(duplicates, self_loops)
    with running(threads, labels=labels, place=place) as control:
        native, counts = _core.Graph.build(
            len(labels), np.ascontiguousarray(ends), weights, costs, duplicates, self_loops == "keep", control
        )
    is_weighted = weights is not None or (duplicates == "sum" and counts["repeats"] > 0)
    return wrap(native, labels, is_weighted=is_weighted, notes=[*notes, *_cleaning_notes(counts, duplicates)])


def as_graph(
    graph: Any, *, ignore_weights: bool = False, threads: int | None = None, progress: ProgressOption = None
) -> Graph:
    """What a `graph` argument stands for. With `ignore_weights`, no weight can be at fault."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, Data):
        raise InputError("this takes a graph, and not a SetSystem; similarity_graph makes a graph from sets")
    weight = False if ignore_weights else None
    if isinstance(graph, str | os.PathLike) or is_open_file(graph):
        from .._files import read_graph

        return read_graph(graph, weight=weight, threads=threads, progress=progress)
    return Graph(graph, weight=weight, duplicates="max" if ignore_weights else "merge")


def _check_rules(duplicates: str, self_loops: str) -> None:
    check_choice("duplicates", duplicates, ("merge", "sum", "max"))
    check_choice("self_loops", self_loops, ("drop", "keep"))


def _from_rows(rows: EdgeRows, cost: Any, duplicates: str, self_loops: str) -> Graph:
    def place(row: int) -> str:
        pair = ", ".join(map(reprlib.repr, rows.labels.take(rows.ends[2 * row : 2 * row + 2])))
        return f"{rows.row_word} {row} ({pair})" if rows.row_word else f"the edge ({pair})"

    weights = None if rows.weights is None else scale(rows.weights, "weight", place)
    costs, cost_notes = costs_for(rows.labels, cost, attribute=rows.attribute, is_ordered=rows.is_ordered)
    return assemble(
        rows.labels,
        rows.ends,
        weights,
        costs,
        duplicates="sum" if rows.is_multigraph and duplicates == "merge" else duplicates,
        self_loops=self_loops,
        notes=[*rows.notes, *cost_notes],
        place=place,
    )


def _cleaning_notes(counts: dict[str, int], duplicates: str) -> Iterator[str]:
    if counts["repeats"]:
        repeats = counted(counts["repeats"], "repeated edge")
        yield {
            "merge": f"merged {repeats}",
            "sum": f"merged {repeats} by adding up the weights",
            "max": f"merged {repeats} by keeping the largest weight",
        }[duplicates]
    if counts["loops"]:
        yield f"dropped {counted(counts['loops'], 'self-loop')}"
    if counts["zero_weights"]:
        yield f"dropped {counted(counts['zero_weights'], 'edge')} of zero weight"


def _restore(
    labels: Labels,
    ends: Ids,
    weights: _core.Numbers | None,
    costs: _core.Numbers | None,
    is_weighted: bool,
    notes: tuple[str, ...],
) -> Graph:
    native = assemble(labels, ends, weights, costs, self_loops="keep")._native
    return wrap(native, labels, is_weighted=is_weighted, notes=notes)
