"""The rules that turn the rows of any source into edges: repeats, loops, two sides and a least weight."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from .._base.display import counted
from .._base.errors import Doubt, InputError, check_choice
from .._base.numbers import exact, numerator_array
from .._objects.dispatch import listed_weights
from .._objects.rows import is_listed
from .._tables.entries import even_out
from .._tables.options import Options
from .._tables.plain_arrays import Edges
from .library_graphs import merge_opposite_arcs
from .two_sides import split_sides


class _Unsaid(str):
    """The default of an option, which can be told from the same word when the user gives it."""


DROP_UNASKED = _Unsaid("drop")


@dataclass(frozen=True)
class Rules:
    duplicates: str = "merge"
    self_loops: str = "drop"
    bipartite: bool = False
    min_weight: Any = None
    keeps_direction: bool = False

    def __post_init__(self) -> None:
        check_choice("duplicates", self.duplicates, ("merge", "sum", "max"))
        check_choice("self_loops", self.self_loops, ("drop", "keep"))
        if not isinstance(self.bipartite, bool | np.bool_):
            raise InputError(f"bipartite must be True or False, not {self.bipartite!r}")
        least = self.min_weight
        if least is not None and (isinstance(least, bool) or exact(least, "min_weight") <= 0):
            raise InputError(f"min_weight must be a number above 0, not {least}")

    def options(self, weight: Any, **layout: Any) -> Options:
        """What a reader is asked for. Under `min_weight` it reads the weights even if they are to go."""
        sifts = self.min_weight is not None
        where = False if is_listed(weight) else None if sifts and weight is False else weight
        return Options(
            weight=where,
            bipartite=bool(self.bipartite),
            allows_negative=sifts,
            keeps_direction=self.keeps_direction,
            **layout,
        )

    def merging(self, edges: Edges) -> str:
        return "sum" if edges.is_multigraph and self.duplicates == "merge" else self.duplicates

    def apply(self, edges: Edges, weight: Any) -> Edges:
        """Apply `weight` if it lists the weights, `bipartite` and `min_weight`. The core does the rest."""
        if isinstance(weight, Mapping):
            raise InputError("weight= lists a weight for each edge; pass a mapping from pairs as the edges")
        if is_listed(weight):
            edges.weights = listed_weights(weight, len(edges.ends) // 2, "row" if edges.line_of else "edge")
        if (
            edges.is_matrix
            and edges.sides is None
            and self.duplicates == "merge"
            and not self.keeps_direction
        ):
            even_out(edges)
        if self.bipartite and edges.sides is None:
            split_sides(edges)
        # A networkx multigraph says that all its arcs are edges of their own. The other libraries do not.
        merges_arcs = self.duplicates == "merge" and not self.keeps_direction
        if edges.is_multigraph and edges.is_directed and edges.library != "networkx" and merges_arcs:
            merge_opposite_arcs(edges)
        return (
            edges if self.min_weight is None else self._heavy_edges(edges, keeps_weights=weight is not False)
        )

    def _heavy_edges(self, edges: Edges, keeps_weights: bool) -> Edges:
        """An edge's weight is what its repeats merge to, so they stay or go together."""
        merging, count = self.merging(edges), len(edges.ends) // 2
        weights = edges.exact_weights()
        if weights is None and merging != "sum" and count:
            edges.notes.append(
                Doubt("min_weight= found no weights, so each edge weighs 1; weight= names them")
            )
        values = np.ones(count, np.int64) if weights is None else numerator_array(weights)
        denominator = 1 if weights is None else weights.denominator
        least = math.ceil(exact(self.min_weight, "min_weight") * denominator)
        pairs = edges.ends.reshape(-1, 2)
        keys = np.ascontiguousarray(
            pairs if self.keeps_direction and edges.is_directed is not False else np.sort(pairs, axis=1)
        ).view(np.uint64)[:, 0]
        if merging == "sum":
            _, rows, edge_of = np.unique(keys, return_index=True, return_inverse=True)
            totals = np.zeros(len(rows), object)
            np.add.at(totals, edge_of, values.astype(object))
            edges.notes += cleaning_notes({"repeats": count - len(rows)}, merging)
            is_heavy = totals >= least
            kept, count = rows[is_heavy], len(rows)
            weights = (
                _core.Numbers(totals[is_heavy].tolist(), denominator)
                if weights or count < len(keys)
                else None
            )
        else:
            is_heavy = values >= least
            kept, light = np.flatnonzero(is_heavy), np.flatnonzero(~is_heavy & (values != 0))
            for row in light[np.isin(keys[light], keys[kept])][: merging == "merge"]:
                raise InputError(
                    f"{edges.place(int(row))} is below min_weight, but a repeat of that edge is not; "
                    'choose duplicates="sum" or duplicates="max"'
                )
            weights = weights and weights.take(kept.astype(np.uint32))
        if len(kept) < count:
            edges.notes.append(f"dropped {counted(count - len(kept), 'edge')} lighter than {self.min_weight}")
        line_of = edges.line_of and (lambda row: edges.line_of(int(kept[row])))  # type: ignore[misc]
        weights = weights if keeps_weights and len(kept) else None
        return replace(edges, ends=pairs[kept].ravel(), weights=weights, line_of=line_of, row_word=None)


def cleaning_notes(counts: dict[str, int], duplicates: str) -> Iterator[str]:
    if counts["repeats"]:
        repeats = counted(counts["repeats"], "repeated edge")
        yield {
            "merge": f"merged {repeats}",
            "sum": f"merged {repeats} by adding up the weights",
            "max": f"merged {repeats} by keeping the largest weight",
        }[duplicates]
    if counts.get("loops"):
        yield f"dropped {counted(counts['loops'], 'self-loop')}"
    if counts.get("zero_weights"):
        yield f"dropped {counted(counts['zero_weights'], 'edge')} of zero weight"
