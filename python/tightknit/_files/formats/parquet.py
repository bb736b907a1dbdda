"""Parquet as a table. Only the columns that are needed are read."""

from __future__ import annotations

import contextlib
from typing import Any

from ..._base import limits
from ..._base.errors import LimitError, require
from ..._tables.frame_table import plain_arrow
from ..._tables.table import SAMPLE_ROWS
from ..._tables.typed_table import TypedTable
from ..stream import DamageReport, Stream


def table(stream: Stream) -> TypedTable:
    """The columns that hold a pandas index come first, as they do for the frame."""
    parquet = require("pyarrow.parquet", "tables", "Reading Parquet")
    import narwhals
    import pyarrow
    import pyarrow.compute

    data = stream.read_all()

    def check_size(size: int) -> None:
        if size > max(limits.EXPANDED_BYTES, limits.EXPANSION_RATIO * len(data)):
            raise LimitError(
                f"the Parquet data expands more than {limits.EXPANSION_RATIO} times, which is the limit; "
                "if you trust it, load it as a data frame"
            )

    def series(column: Any) -> Any:
        """Text is read as a dictionary, so that its size is known before it is spelled out."""
        if pyarrow.types.is_dictionary(column.type):
            if any(kind in str(column.type) for kind in ("string", "binary")):
                sizes = (pyarrow.compute.binary_length(c.dictionary).take(c.indices) for c in column.chunks)
                check_size(sum(pyarrow.compute.sum(each).as_py() or 0 for each in sizes))
            column = column.cast(column.type.value_type)
        if str(column.type) in ("binary", "large_binary"):  # Some writers do not mark text as such.
            with contextlib.suppress(pyarrow.ArrowInvalid):
                column = column.cast("large_string")
        return narwhals.from_native(plain_arrow(column), series_only=True)

    def whole(position: int) -> Any:
        # Arrow's own threads would not survive a fork.
        name = schema.names[order[position]]
        with DamageReport("Parquet"):
            found = file.read([name], use_threads=False)
            return series(found.column(schema.names[: order[position]].count(name)))

    with DamageReport("Parquet"):
        schema = parquet.read_schema(pyarrow.BufferReader(data))
        texts = [field.name for field in schema if str(field.type).endswith(("string", "binary"))]
        file = parquet.ParquetFile(pyarrow.BufferReader(data), read_dictionary=texts)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_size(max(4 * (count := file.metadata.num_rows), sum(group.total_byte_size for group in groups)))
        batches = [
            batch for _, batch in zip([0], file.iter_batches(SAMPLE_ROWS, use_threads=False), strict=False)
        ]
        head = pyarrow.Table.from_batches(batches) if batches else schema.empty_table()
        index = [
            name for name in (schema.pandas_metadata or {}).get("index_columns", ()) if name in schema.names
        ]
        order = sorted(range(len(schema)), key=lambda at: schema.names[at] not in index)
        keys = ["" if (name := schema.names[at]).startswith("__index_level_") else name for at in order]
        found = TypedTable(keys, whole, [series(head.column(at)) for at in order], count, range(1, count + 1))
    found.offset = len(index)
    return found
