"""Numbers columns of text in the core, so that only the distinct labels become Python objects."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from .control import running
from .labels import Ids, Labels


def number_texts(columns: Sequence[Any]) -> tuple[Labels, Ids] | None:
    """The distinct texts in order of first appearance, row by row, and the number of each entry.

    A column is a list, a NumPy array, or a series of narwhals, pandas, Polars or PyArrow. The answer is None
    if an entry is missing, empty or no text, or holds a zero character: those are for `number_labels`.
    """
    joined = []
    for column in columns:
        if not len(column) or (text := _joined(column)) is None:
            return None
        joined.append(text)
    with running() as control:
        numbered = _core.number_texts(joined, len(columns[0]), control)
    return numbered and (Labels(numbered[1][:-1].decode().split("\0")), numbered[0])


def _joined(column: Any) -> bytes | None:
    """The texts in UTF-8, with a zero byte between them."""
    column = column.to_native() if hasattr(column, "to_native") else column
    if hasattr(getattr(column, "array", None), "__arrow_array__") and _is_held_by_arrow(column.dtype):
        column = column.array.__arrow_array__()
    library = type(column).__module__.partition(".")[0]
    if library == "pyarrow":
        return _joined_by_arrow(column)
    if library == "polars":
        import polars

        if column.dtype != polars.String or column.null_count():
            return None
        text: bytes = column.str.join("\0").cast(polars.Binary).item()
        return text
    entries = column if isinstance(column, list | tuple) else np.asarray(column, object).tolist()
    try:
        return "\0".join(entries).encode()
    except (TypeError, UnicodeError):
        return None


def _is_held_by_arrow(dtype: Any) -> bool:
    return str(getattr(dtype, "storage", "")).startswith("pyarrow")


def _joined_by_arrow(column: Any) -> bytes | None:
    import pyarrow
    import pyarrow.compute

    if str(column.type) not in ("string", "large_string", "string_view") or column.null_count:
        return None
    zero = pyarrow.scalar(b"\0", pyarrow.large_binary())
    chunks = (chunk.cast(zero.type) for chunk in getattr(column, "chunks", [column]) if len(chunk))
    rows = (pyarrow.LargeListArray.from_arrays([0, len(chunk)], chunk) for chunk in chunks)
    return b"\0".join(pyarrow.compute.binary_join(row, zero)[0].as_buffer() for row in rows)
