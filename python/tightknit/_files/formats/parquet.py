"""Parquet, as the CSV text of its rows, so that a table means the same in either."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

from ..._base.errors import require
from ..stream import DamageReport, Stream, expanded

_BATCH_ROWS = 1 << 15


def as_csv(stream: Stream, outermost: Stream) -> Stream:
    """A header, then a line a row. Text is quoted, and a float is the shortest decimal that prints as it."""
    parquet = require("pyarrow.parquet", "tables", "Reading Parquet")
    import pyarrow

    with DamageReport("Parquet"):
        file = parquet.ParquetFile(pyarrow.BufferReader(stream.read_all()))
    chunks = _chunks(file)
    return expanded(lambda size: next(chunks, b""), "Parquet", outermost)


def _chunks(file: Any) -> Iterator[bytes]:
    import pyarrow
    import pyarrow.csv

    names = file.schema_arrow.names
    yield ",".join('"' + name.replace('"', '""') + '"' for name in names).encode() + b"\n"
    # Arrow's own threads would not survive a fork.
    for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
        table = pyarrow.record_batch(list(map(_writable, batch.columns)), names=names)
        text = io.BytesIO()
        pyarrow.csv.write_csv(table, text, pyarrow.csv.WriteOptions(include_header=False))
        if text.tell():
            yield text.getvalue()


def _writable(column: Any) -> Any:
    """A column that has no form as text, such as one of lists, is empty: an error only if it is needed."""
    import pyarrow

    if pyarrow.types.is_integer(column.type) or pyarrow.types.is_floating(column.type):
        return column
    try:
        return column.cast(pyarrow.large_string())
    except (pyarrow.ArrowNotImplementedError, pyarrow.ArrowInvalid):
        return pyarrow.nulls(len(column), pyarrow.int8())
