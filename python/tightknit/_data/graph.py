"""The immutable graph that every solver takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import counted
from .._base.errors import InputError, issue_doubts
from .._base.labels import Ids, Labels
from .._base.numbers import all_ones, plain_numbers
from .._files.read_edges import read_edges
from .._files.source import Source, open_text
from .._objects.costs import costs_for
from .._objects.dispatch import edges_of, is_file, with_vertices
from .._objects.frame_export import table_to_frame
from .._objects.matrices import from_adjacency, is_sparse
from .._tables.plain_arrays import Edges, Sides
from .labelled import Data
from .library_graphs import Losses
from .rules import DROP_UNASKED, Rules, cleaning_notes


class Graph(Data):
    """An undirected graph with positive edge weights and vertex costs. It is immutable and picklable.

    `edges` is an iterable of pairs or `(u, v, weight)` triples, a NumPy array of two or three columns, a
    SciPy sparse matrix, a networkx, igraph, rustworkx or NetworKit graph, a data frame, or another `Graph`.
    Labels may be of any hashable type.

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
    - `bipartite`: keeps the ids of the two columns apart, as `"left:7"` and `"right:7"`.
    - `min_weight`: keeps every vertex, but only the edges of this weight or more, so that negative weights
      are no error. `weight=False` then drops the weights afterwards.

    >>> import tightknit as tk
    >>> graph = tk.Graph([("a", "b"), ("b", "c"), ("b", "a")], vertices="a b c d".split())
    >>> graph
    <Graph: 4 vertices, 2 edges>
    >>> graph.notes
    ('merged 1 repeated edge',)
    """

    _native: _core.Graph
    _sides: Sides | None
    _losses: Losses | None = None

    def __init__(
        self,
        edges: Any,
        *,
        weight: Any = None,
        cost: Any = None,
        vertices: Iterable[Hashable] | None = None,
        columns: Any = None,
        duplicates: str = "merge",
        self_loops: str = DROP_UNASKED,
        bipartite: bool = False,
        min_weight: Any = None,
    ) -> None:
        rules = Rules(duplicates, self_loops, bipartite, min_weight)
        if isinstance(edges, Graph):
            if cost is None and not all_ones(costs := edges._native.costs()):
                cost = dict(zip(edges.vertices, plain_numbers(costs), strict=True))
            rules = replace(rules, self_loops="keep")
        self.__dict__.update(
            _build(object_edges(edges, rules, weight, vertices, columns), cost, rules).__dict__
        )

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
        bipartite: bool = False,
        min_weight: Any = None,
    ) -> Graph:
        """The graph with an edge for each entry of a square matrix that is not zero.

        `matrix` is an array, nested lists, a SciPy sparse matrix or a data frame. `vertices` names its
        rows, which otherwise go by a frame's column names or by their positions. One triangle is enough;
        an entry and its mirror image are repeats of one pair, to which `duplicates` applies.

        >>> import tightknit as tk
        >>> tk.Graph.from_adjacency([[0, 2, 0], [2, 0, 1], [0, 1, 0]], vertices=["x", "y", "z"]).edges()
        [('x', 'y'), ('y', 'z')]
        """
        rules = Rules(duplicates, self_loops, bipartite, min_weight)
        edges = from_adjacency(matrix, rules.options(weight), vertices)
        return _build(rules.apply(edges, weight), cost, rules)

    @property
    def is_bipartite(self) -> bool:
        """Whether the graph was read as having two sides."""
        return self._sides is not None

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
        sides = self._sides and self._sides.select(kept)
        return wrap(native, self._labels.select(kept), is_weighted=self._is_weighted, sides=sides)

    def discount_hubs(self) -> Graph:
        """This two-sided graph, with each weight divided by ln(5 + the degree of its right end).

        These are the weights of Hooi et al.'s Fraudar, rounded to nine significant digits. Edges to popular
        right vertices count for little, so left vertices cannot hide a dense block by adding some.

        >>> import tightknit as tk
        >>> tk.Graph([("ann", "tea")], bipartite=True).discount_hubs().to_frame()["weight"].tolist()
        [0.558110627]
        """
        if self._sides is None:
            raise InputError("discounting hubs needs a graph with two sides: read it with bipartite=True")
        with running(labels=self._labels) as control:
            native = _core.discount_hubs(self._native, self._sides.is_right, control)
        note = f"divided each weight by ln(5 + the degree of its {self._sides.names[1]!r} end)"
        return wrap(native, self._labels, is_weighted=True, notes=[*self._notes, note], sides=self._sides)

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
        return _restore, (
            self._labels,
            self._native.ends(),
            *numbers,
            self._is_weighted,
            self._notes,
            self._sides,
        )

    def _rows(self, weight: Any) -> Edges:
        weights = self._native.weights() if self._is_weighted and weight is not False else None
        if isinstance(weight, str) and (weights is None or weight.casefold() != "weight"):
            raise InputError(f"weight={weight!r} names an attribute that this Graph does not have")
        edges = Edges(self._labels, self._native.ends(), weights, is_ordered=True, row_word=None)
        edges.is_directed, edges.sides = False, self._sides
        return edges


def wrap(
    native: _core.Graph,
    labels: Labels,
    *,
    is_weighted: bool = False,
    notes: Iterable[str] = (),
    sides: Sides | None = None,
) -> Graph:
    """A `Graph` around one that the core made."""
    graph = object.__new__(Graph)
    graph._fill(native, labels, is_weighted, notes)
    graph.__dict__["_sides"] = sides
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
    sides: Sides | None = None,
    place: Callable[[int], str] = "row {}".format,
    threads: int | None = None,
) -> Graph:
    """A `Graph` from the two ends of each row in turn. `place` names rows in errors, the faulty first."""
    with running(threads, labels=labels, place=place) as control:
        native, counts = _core.Graph.build(
            len(labels), np.ascontiguousarray(ends), weights, costs, duplicates, self_loops == "keep", control
        )
    is_weighted = weights is not None or (duplicates == "sum" and counts["repeats"] > 0)
    notes = [*notes, *cleaning_notes(counts, duplicates)]
    return wrap(native, labels, is_weighted=is_weighted, notes=notes, sides=sides)


def as_graph(
    graph: Any, *, ignore_weights: bool = False, threads: int | None = None, progress: ProgressOption = None
) -> Graph:
    """What a `graph` argument stands for. With `ignore_weights`, no weight can be at fault."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, Data):
        raise InputError("this takes a graph, and not a SetSystem; similarity_graph makes a graph from sets")
    weight = False if ignore_weights else None
    if is_file(graph):
        return graph_from_file(graph, Rules(), weight, None, None, threads, progress)
    return Graph(graph, weight=weight, duplicates="max" if ignore_weights else "merge")


def warn_of_losses(graph: Graph, answer: str) -> None:
    """For a solver whose `answer` the library that the graph came from has too."""
    if graph._losses is not None:
        graph._losses.warn_about(answer)


def graph_from_file(
    source: Source,
    rules: Rules,
    weight: Any,
    cost: Any,
    encoding: str | None,
    threads: int | None,
    progress: ProgressOption,
    **layout: Any,
) -> Graph:
    cost = "weight" if cost is True else cost
    options = rules.options(weight, cost=cost if isinstance(cost, str) else None, **layout)
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        return _build(rules.apply(read_edges(text, options), weight), cost, rules, text.path, threads)


def object_edges(source: Any, rules: Rules, weight: Any, vertices: Any, columns: Any) -> Edges:
    """The edges of whatever `Graph` takes, with `rules` applied."""
    options = rules.options(weight, columns=columns)
    if isinstance(source, Graph):
        edges = source._rows(options.weight)
    elif is_sparse(source) and columns is None:
        edges, vertices = from_adjacency(source, options, vertices), None
    else:
        edges = edges_of(source, options)
    edges = rules.apply(edges, weight)
    return edges if vertices is None else with_vertices(edges, vertices)


def _build(
    edges: Edges, cost: Any, rules: Rules, path: str | None = None, threads: int | None = None
) -> Graph:
    if edges.is_directed and edges.sides is None:
        edges.notes.insert(0, "dropped the direction of the edges; `pair` (densest_pair) keeps it")
    if edges.costs is None:
        edges.costs, notes = costs_for(
            edges.labels, cost, attribute=edges.attribute, is_ordered=edges.is_ordered
        )
        edges.notes += notes
    graph = assemble(
        edges.labels,
        edges.ends,
        edges.exact_weights(),
        edges.costs,
        duplicates=rules.merging(edges),
        self_loops=rules.self_loops,
        notes=edges.notes,
        sides=edges.sides,
        place=edges.place,
        threads=threads,
    )
    graph.__dict__["_notes"] = issue_doubts(graph.notes, path)
    if edges.library is not None:
        graph.__dict__["_losses"] = Losses.of(edges, graph._native, rules.self_loops is DROP_UNASKED)
    return graph


def _restore(
    labels: Labels,
    ends: Ids,
    weights: _core.Numbers | None,
    costs: _core.Numbers | None,
    is_weighted: bool,
    notes: tuple[str, ...],
    sides: Sides | None = None,
) -> Graph:
    native = assemble(labels, ends, weights, costs, self_loops="keep")._native
    return wrap(native, labels, is_weighted=is_weighted, notes=notes, sides=sides)
