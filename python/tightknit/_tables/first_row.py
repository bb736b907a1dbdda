"""Whether the whole table casts doubt on how its first row was read."""

from __future__ import annotations

import re

import numpy as np

from .._base.display import quoted
from .fields import Rows
from .table import Table


def doubt_first_row(table: Table, rows: Rows) -> None:
    labels, names = rows.labels[0], table.names[:2]
    if table.has_own_names:
        if all(type(key) is str and key.isdigit() for key in table.keys[:2]) and all(names):
            table.doubt(
                f"the columns are called {' and '.join(map(quoted, names))}, which may be the first edge; "
                "load the file without a header, or pass columns= to silence this"
            )
    elif table.header is not None:
        if (
            table.header_is_guess
            and isinstance(labels.values, tuple)
            and any(map(labels.values.count, names))
        ):
            table.doubt(
                f"{table.written(table.header)} was read as a header, but holds a label; "
                "if it is an edge, pass header=False"
            )
    elif table.is_written and rows.count >= 3 and not any(table.names) and (other := _suspicion(table, rows)):
        source, target = (quoted(str(label)) for label in labels.take(rows.ids[0][:2]))
        table.doubt(
            f"{table.place(rows.line_of(0))} was read as an edge between {source} and {target}, "
            f"but may be {other}; pass header=True or header=False"
        )


def _suspicion(table: Table, rows: Rows) -> str | None:
    """What else the first row may be."""
    labels, ids = rows.labels[0].values, rows.ids[0]
    source, target = rows.labels[0].take(ids[:2])

    def is_apart() -> bool:
        """Whether the first edge touches no other, though others do."""
        return bool(table.delimiter) and len(labels) < len(ids) and ids[2:].min() > 1

    if not isinstance(labels, np.ndarray):
        if str(source)[1:] in ("1", "2") and any(str(label)[-1].isdigit() for label in labels[2:100]):
            return None
        word = r"([^\W\d]\D{2,}|[^\W\x00-\u2fff]{2})\d?|[a-z][12]"
        return (
            "a header"
            if all(re.fullmatch(word, str(end)) for end in (source, target)) and is_apart()
            else None
        )
    if (source, target, labels[0]) == (0, 1, 0) and rows.count >= 20 and is_apart():
        return "the numbers that pandas gives to columns without names"
    if target == rows.count - 1 and len(labels) > 3 and 0 <= source - int(labels[ids[2:].max()]) <= 1:
        return "the numbers of vertices and edges"
    return None
