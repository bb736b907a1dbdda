"""The layers that are proved, out of those of the subgraph that was fetched."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, overload

import numpy as np

from .._base.control import ProgressOption
from .._base.display import counted, fraction_text, number_text, short_labels, text_table
from .._base.errors import VerificationError
from .._density import Decomposition, Subset
from .._results.result import Proof, Result, Table, fraction_columns

_LAYERS_SHOWN = 10
TRUSTED = "that the engine dropped only vertices of low degree"


@dataclass(frozen=True)
class Work:
    """What the engine did."""

    num_edges: int
    edge_counts: tuple[int, ...]
    passes: int
    notes: tuple[str, ...]


class TopLayers(Result, Sequence[Subset]):
    """Every layer of a graph whose density is `threshold` or more: a sequence of `Subset`, densest first.

    They are the first layers of `decompose` on the whole graph, with the same vertices, masses and sizes.
    """

    def __init__(self, fetched: Decomposition, ceiling: Fraction | None, step: Fraction, work: Work) -> None:
        """No vertex left behind is in a layer denser than `ceiling`, which is None if none was left."""
        self._fetched = fetched
        self._ceiling = ceiling
        self._work = work
        self._count, self._threshold = len(fetched), Fraction(0)
        if ceiling is not None:
            self._count = bisect_left(range(len(fetched)), -ceiling, key=lambda at: -fetched._density(at))
            # Any density above the ceiling would do, as long as it leaves out no layer that is proved.
            self._threshold = min(ceiling + step, fetched._density(self._count - 1))

    @property
    def layers(self) -> tuple[Subset, ...]:
        """The layers as a tuple."""
        return self[:]

    @property
    def threshold(self) -> Fraction:
        """The density down to which the layers are complete: 0 if the whole graph was fetched."""
        return self._threshold

    @property
    def num_edges(self) -> int:
        """The number of edges in the whole graph, once repeats are merged."""
        return self._work.num_edges

    @property
    def edge_counts(self) -> tuple[int, ...]:
        """The number of edges left after each round. It rises where the search stepped back."""
        return self._work.edge_counts

    @property
    def passes(self) -> int:
        """How many times the engine read the source, or a table of all the edges."""
        return self._work.passes

    @property
    def notes(self) -> tuple[str, ...]:
        """What was guessed or dropped in reading the edges."""
        return self._work.notes

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> Subset: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Subset, ...]: ...
    def __getitem__(self, index: int | slice) -> Subset | tuple[Subset, ...]:
        chosen = range(self._count)[index]
        return self._fetched[chosen] if isinstance(chosen, int) else tuple(self._fetched[at] for at in chosen)

    def __repr__(self) -> str:
        return f"<TopLayers: {self._headline()}>"

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the layers against the edges that were fetched, or raise `VerificationError`.

        This proves that they are that subgraph's layers of density `threshold` or more, and that the
        threshold is above the degree at which vertices were dropped. It takes on trust that the engine
        dropped no vertex of a higher degree, and does not read the whole graph again.
        """
        self._fetched.verify(threads=threads, progress=progress)
        if self._ceiling is not None and self.threshold <= self._ceiling:
            raise VerificationError("the threshold is not above the degree at which vertices were dropped")
        if sum(layer.density >= self.threshold for layer in self._fetched) != len(self):
            raise VerificationError("the layers are not those at the threshold or above it")

    def to_dict(self) -> dict[str, Any]:
        """Return `layers` (as dictionaries), `threshold`, `num_edges`, `edge_counts` and `passes`."""
        return {
            "layers": [layer.to_dict() for layer in self],
            "threshold": fraction_text(self.threshold),
            "num_edges": self.num_edges,
            "edge_counts": list(self.edge_counts),
            "passes": self.passes,
        }

    def _headline(self) -> str:
        text = f"{counted(len(self), 'layer')} of density {number_text(self.threshold)} or more"
        return f"{text}, top density {number_text(self[0].density)}" if len(self) else text

    def _proof(self) -> Proof:
        if self._ceiling is None:
            return Proof("these are the top locally-dense layers")
        return Proof("these are the top layers of the part that was fetched", TRUSTED)

    def _summary(self) -> str:
        rounds, edges = counted(len(self.edge_counts), "round"), counted(self.num_edges, "edge")
        head = f"{self._headline()}\nproved in {rounds} of peeling a graph of {edges}"
        rows = [
            (index, layer.density, len(layer), layer.mass, short_labels(layer.vertices, 4))
            for index, layer in enumerate(self[:_LAYERS_SHOWN])
        ]
        table = text_table(("layer", "density", "vertices", "mass", "members"), rows, total=len(self))
        return f"{head}\n\n{table}" if len(self) else head

    def _table(self) -> Table:
        kept = np.flatnonzero(self._fetched.layer_of < len(self))
        layer_of = self._fetched.layer_of[kept]
        densities = fraction_columns("density", [layer.density for layer in self], layer_of)
        return {"vertex": self._fetched._labels.take(kept), "layer": layer_of, **densities}
