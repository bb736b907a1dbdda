"""Columns of ours as a data frame of pandas, Polars or Arrow."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.errors import check_choice

Column: TypeAlias = Sequence[Any] | NDArray[Any]
Table: TypeAlias = dict[str, Column]

_FRAME_LIBRARIES = ("pandas", "polars", "pyarrow")


class Coded(Sequence[str]):
    """A column whose row i holds `texts[codes[i]]`. The frame's library does the repeating."""

    def __init__(self, texts: list[str], codes: NDArray[Any]) -> None:
        self.texts, self.codes = texts, codes

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Any) -> Any:
        codes = self.codes[rows].tolist()
        return list(map(self.texts.__getitem__, codes)) if isinstance(rows, slice) else self.texts[codes]


def table_to_frame(table: Table, backend: str) -> Any:
    """Return a table as a data frame of the library named."""
    check_choice("backend", backend, _FRAME_LIBRARIES)
    try:
        library = import_module(backend)
    except ImportError as error:
        raise ImportError(
            f"to_frame needs {backend}: run `pip install {backend}`, "
            "or name another of pandas, polars and pyarrow with backend="
        ) from error
    import narwhals

    def convert(name: str, column: Column) -> Any:
        if not (isinstance(column, Coded) and column):
            return _frame_column(column, backend)
        texts = narwhals.from_dict({name: column.texts}, backend=library)
        return narwhals.maybe_reset_index(texts[column.codes.astype(np.int64)])[name].to_native()

    columns = {name: convert(name, column) for name, column in table.items()}
    return narwhals.from_dict(columns, backend=library).to_native()


def _frame_column(column: Column, backend: str) -> Column:
    """Keep labels as they are where the library can, and make them text where it cannot."""
    if isinstance(column, np.ndarray) and column.dtype != object:
        return column
    values = list(column)
    kinds = set(map(type, values))
    if any(issubclass(kind, np.integer | np.str_) for kind in kinds):
        values = [each.item() if isinstance(each, np.integer | np.str_) else each for each in values]
        kinds = set(map(type, values))
    if kinds == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return np.array(values, dtype=np.int64)
    if kinds in ({str}, {float}, {bool}, set()):
        return values
    if backend == "pandas":
        # An array of objects stops pandas from rounding large integers that stand beside floats.
        return np.fromiter(values, dtype=object, count=len(values))
    return [str(value) for value in values]
