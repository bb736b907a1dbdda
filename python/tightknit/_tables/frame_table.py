"""The data frame of any library that narwhals knows, as a table."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base.errors import InputError
from .table import SAMPLE_ROWS
from .typed_table import TypedTable


def frame_table(native: Any) -> TypedTable:
    """The levels of a pandas index come first, unless it only counts the rows."""
    import narwhals

    if hasattr(native, "from_struct_array"):  # narwhals takes Arrow's tables, and not its record batches.
        import pyarrow

        native = pyarrow.table([plain_arrow(column) for column in native.columns], names=native.schema.names)
    try:
        frame = narwhals.from_native(native)
    except (TypeError, narwhals.exceptions.DuplicateError) as error:
        raise InputError(f"this data frame cannot be read: {error}") from error
    frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    keys, columns = list(frame.columns), [frame.get_column(name) for name in frame.columns]
    index, levels = narwhals.maybe_get_index(frame), []
    if index is not None and (any(index.names) or not _counts_rows(index)):
        series = (
            index.get_level_values(at).to_series(index=range(len(index))) for at in range(index.nlevels)
        )
        levels = [narwhals.from_native(each, series_only=True) for each in series]
        keys = ["" if name is None else name for name in index.names] + keys
    columns = levels + columns
    table = TypedTable(keys, columns.__getitem__, [each.head(SAMPLE_ROWS) for each in columns], len(frame))
    table.offset = len(levels)
    return table


def _counts_rows(index: Any) -> bool:
    if type(index).__name__ == "RangeIndex":
        return bool(index.start == 0 and index.step == 1)
    return index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))


def plain_arrow(column: Any) -> Any:
    """Without the layouts of text that most of Arrow's own functions lack."""
    import pyarrow

    if pyarrow.types.is_dictionary(column.type) and "view" in str(column.type):
        return pyarrow.chunked_array([pyarrow.array(column.to_pylist())])
    plain = {"string_view": "large_string", "binary_view": "large_binary"}.get(str(column.type))
    return column.cast(plain) if plain else column
