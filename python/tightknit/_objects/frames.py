"""Tells the data frames and series of any library that narwhals knows."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._tables.typed_columns import values_of
from .rows import comes_from

_LIBRARIES = (
    "pandas",
    "polars",
    "pyarrow",
    "narwhals",
    "modin",
    "cudf",
    "dask",
    "ibis",
    "duckdb",
    "_duckdb",
    "pyspark",
)


def is_frame(value: object) -> bool:
    known = comes_from(value, *_LIBRARIES) or hasattr(value, "__narwhals_dataframe__")
    return known and (hasattr(type(value), "columns") or hasattr(value, "__narwhals_dataframe__"))


def listed_values(values: Any) -> Any:
    """An array or a list of the values in a series of any library, or in any other iterable."""
    if isinstance(values, np.ndarray):
        return values
    if comes_from(values, "pyarrow"):
        import pyarrow

        values = pyarrow.chunked_array([values]) if isinstance(values, pyarrow.Array) else values
    if comes_from(values, *_LIBRARIES):
        import narwhals

        series = narwhals.from_native(values, series_only=True, pass_through=True)
        if isinstance(series, narwhals.Series):
            return values_of(series)
    return list(values)
