"""The maximum flow from a source to a sink, with both smallest minimum cuts."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.control import ProgressOption
from .._base.display import (
    counted,
    fraction_text,
    json_label,
    json_labels,
    label_text,
    number_text,
    short_labels,
)
from .._base.errors import InputError
from .._base.labels import Labels
from .._data.bounded_arcs import ArcTable, as_arc_table
from .._results.result import Proof, Result, Table, fraction_columns
from .._tables.readings.arcs import CAPACITY


@dataclass(frozen=True, repr=False, eq=False)
class MaxFlow(Result):
    """A maximum flow, of `value`, from `source` to `sink`.

    `source_side` holds the vertices that are on the source's side of every minimum cut, and
    `sink_side` those on the sink's. Each is one side of a minimum cut.
    """

    value: Fraction
    source: Any
    sink: Any
    source_side: tuple[Any, ...]
    sink_side: tuple[Any, ...]
    _arcs: ArcTable
    _flows: _core.Numbers

    @cached_property
    def flows(self) -> tuple[Fraction, ...]:
        """The flow on each arc, in the order in which the arcs were given."""
        values, index = _distinct(self._flows)
        return tuple(map(values.__getitem__, index.tolist()))

    def __repr__(self) -> str:
        return f"<MaxFlow of value {number_text(self.value)} on {counted(len(self._flows), 'arc')}>"

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with fractions as strings."""
        values, index = _distinct(self._flows)
        texts = list(map(fraction_text, values))
        return {
            "value": fraction_text(self.value),
            "source": json_label(self.source),
            "sink": json_label(self.sink),
            "flows": list(map(texts.__getitem__, index.tolist())),
            "source_side": json_labels(self.source_side),
            "sink_side": json_labels(self.sink_side),
        }

    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the flow against the arcs, or raise `VerificationError`.

        This proves that the flow keeps to the capacities, is conserved, has the value given and
        is a maximum, and that both sides are the smallest.
        """
        arcs = self._arcs
        source, sink = arcs.claimed([self.source, self.sink]).tolist()
        terminals = source, sink
        sides = arcs.claimed(self.source_side), arcs.claimed(self.sink_side)
        with arcs.running(threads, progress) as control:
            value = self.value.as_integer_ratio()
            _core.check_max_flow(arcs.network, arcs.limits[0], terminals, value, self._flows, sides, control)

    def _proof(self) -> Proof:
        return Proof("the flow is a maximum, and each side is that of a minimum cut")

    def _summary(self) -> str:
        ends = f"from {label_text(self.source)} to {label_text(self.sink)}"
        lines = [f"Maximum flow {ends}: {number_text(self.value)}"]
        for name, side in (("Source", self.source_side), ("Sink", self.sink_side)):
            lines.append(f"{name} side, {counted(len(side), 'vertex', 'vertices')}: {short_labels(side)}")
        full = np.flatnonzero(self._arcs.crossing(self.source_side)[0])
        shown = list(map(self._arcs.arc, full[:4]))
        more = [f"... ({len(full) - len(shown):,} more)"] * (len(full) > len(shown))
        lines.append(
            f"{counted(len(full), 'arc')} out of the source side: {', '.join(shown + more) or 'none'}"
        )
        return "\n".join(lines)

    def _table(self) -> Table:
        labels, ends = self._arcs.labels, self._arcs.ends
        return {
            "tail": labels.take(ends[0::2]),
            "head": labels.take(ends[1::2]),
            **fraction_columns("flow", *_distinct(self._flows)),
            "in_cut": self._arcs.crossing(self.source_side)[0],
        }


def max_flow(
    arcs: Any,
    source: Hashable = None,
    sink: Hashable = None,
    *,
    columns: Any = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> MaxFlow:
    """Return an exact maximum flow from `source` to `sink`, and the smallest side of a minimum cut at each.

    `arcs` holds rows `(tail, head, capacity)` in a list, an array, a data frame or a file, or is a
    sparse matrix or another library's graph. Arcs may be parallel or opposite, and a capacity may be
    `math.inf`; a flow without bound is an `InputError`. A DIMACS flow file names its own source and sink.
    `columns` picks the three from a wider table, by name or by position.

    >>> import tightknit as tk
    >>> flow = tk.max_flow([("s", "a", 0.3), ("a", "t", 0.1), ("a", "t", 0.1), ("s", "t", 1)], "s", "t")
    >>> flow.value, flow.source_side, flow.sink_side
    (Fraction(6, 5), ('s', 'a'), ('t',))
    >>> flow.verify()
    """
    table = as_arc_table(arcs, [CAPACITY], columns, threads, progress)
    labels = table.labels
    start = _vertex(labels, "source", table.source if source is None else source)
    end = _vertex(labels, "sink", table.sink if sink is None else sink)
    if start == end:
        raise InputError(f"the source and the sink are both {labels[start]!r}, and must differ")
    with table.running(threads, progress) as control:
        value, flows, *sides = _core.max_flow(table.network, table.limits[0], (start, end), control)
    source_side, sink_side = map(labels.take, sides)
    return MaxFlow(
        Fraction(value, flows.denominator), labels[start], labels[end], source_side, sink_side, table, flows
    )


def _vertex(labels: Labels, role: str, label: Any) -> int:
    if label is None:
        raise InputError(f"the {role} is missing: give it with {role}=")
    if isinstance(labels.values, np.ndarray) and type(label) is int and abs(label) < 2**63:
        # A search spares the dictionary of all the labels.
        for vertex in np.flatnonzero(labels.values == label):
            return int(vertex)
    try:
        return labels.id_of[label]
    except (KeyError, TypeError):
        known = f"the vertices are {short_labels(labels, 5, quote=True)}" if labels else "there are no arcs"
        raise InputError(f"the {role} {label!r} is on no arc; {known}") from None


def _distinct(numbers: _core.Numbers) -> tuple[list[Fraction], NDArray[np.intp]]:
    """The different values, and each number's place among them: a fraction takes a microsecond to make."""
    numerators = numbers.numerators()
    listed = numerators if isinstance(numerators, np.ndarray) else np.array(numerators, dtype=object)
    values, index = np.unique(listed, return_inverse=True)
    denominator = numbers.denominator
    return [Fraction(value, denominator) for value in values.tolist()], index
