"""Edges and sets from the data frames of any library that narwhals knows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError, warn
from .._base.labels import Ids, Labels, number_array, number_labels
from .._base.numbers import scale
from .._tables.plain_arrays import Edges, Sets
from .arrays import as_labels, end_of_row, number_columns
from .long_tables import choose_set_columns, group_rows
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


def edges_from_frame(native: Any, weight: Any, columns: Any) -> Edges:
    from .._files.columns import choose_columns

    frame = open_frame(native)
    names = list(frame.columns)
    if columns is None and _is_labelled_matrix(native, names):
        raise InputError(
            "this frame's rows and columns have the same labels; Graph.from_adjacency takes such a matrix, "
            "and columns= picks the ends from a table of edges"
        )
    chosen = choose_columns(**header_options(names, columns, weight))
    if weight is None and columns is None and len(names) > 2 and names == list(range(len(names))):
        warn("ignored the third column, which has no name; pass weight=True if it holds weights")
    sources, targets = (frame.get_column(names[position]) for position in (chosen.source, chosen.target))
    weights = None if chosen.weight is None else column_values(frame.get_column(names[chosen.weight]))
    return Edges(*_number_ends(sources, targets), weights, notes=list(chosen.notes))


def sets_from_frame(native: Any, weight: Any, columns: Any) -> Sets:
    """A long table, with a row for each member of each set."""
    frame = open_frame(native)
    names = list(frame.columns)
    chosen = choose_set_columns(**header_options(names, columns, weight))
    sets = _number_column(frame.get_column(names[chosen.source]), "the set of row {}".format)
    members = _number_column(frame.get_column(names[chosen.target]), "the member of row {}".format)
    place = "row {}".format
    weights = None
    if chosen.weight is not None:
        weights = scale(column_values(frame.get_column(names[chosen.weight])), "weight", place)
    return group_rows(sets, members, weights, place, chosen.notes)


def header_options(names: list[Any], columns: Any, weight: Any) -> dict[str, Any]:
    """The options, with positions for the names that are not text. In pandas, 2 may be such a name."""

    def position(key: Any) -> Any:
        return names.index(key) if not isinstance(key, str | bool) and key in names else key

    if isinstance(columns, Iterable) and not isinstance(columns, str):
        columns = [position(key) for key in columns]
    unnamed = names == list(range(len(names)))
    return {"names": [""] * len(names) if unnamed else names, "columns": columns, "weight": position(weight)}


def open_frame(native: Any) -> Any:
    """An eager narwhals frame."""
    import narwhals

    if comes_from(native, "pyarrow") and hasattr(native, "from_struct_array"):
        import pyarrow

        native = pyarrow.table(native)  # narwhals takes tables, and not record batches.
    try:
        frame = narwhals.from_native(native)
    except (TypeError, narwhals.exceptions.DuplicateError) as error:
        raise InputError(f"this data frame cannot be read: {error}") from error
    return frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame


def listed_values(values: Any) -> Any:
    """An array or a list of the values in a series of any library, or in any other iterable."""
    if isinstance(values, np.ndarray):
        return values
    if comes_from(values, "pyarrow"):
        import pyarrow

        values = pyarrow.chunked_array(values)
    if comes_from(values, *_LIBRARIES):
        import narwhals

        series = narwhals.from_native(values, series_only=True, pass_through=True)
        if isinstance(series, narwhals.Series):
            return column_values(series)
    return list(values)


def column_values(series: Any) -> NDArray[Any]:
    """A column with no digit lost: as machine numbers if it holds them, and otherwise as objects."""
    import narwhals

    dtype = series.dtype
    is_machine = dtype.is_float() or dtype.is_integer() or dtype == narwhals.Boolean
    if is_machine and dtype not in (narwhals.Int128, narwhals.UInt128) and not series.null_count():
        return series.to_numpy()  # type: ignore[no-any-return]
    values = np.fromiter(series.to_list(), object, len(series))
    values[series.is_null().to_numpy()] = None
    return values


def _is_labelled_matrix(native: Any, names: list[Any]) -> bool:
    # Two or three unnamed columns over as many unnamed rows are just a short table of edges.
    if not hasattr(native, "index") or len(native) != len(names) or names in ([], [0, 1], [0, 1, 2]):
        return False
    return list(native.index) == names


def _number_ends(sources: Any, targets: Any) -> tuple[Labels, Ids]:
    if not (_is_text(sources) and _is_text(targets)):
        return number_columns(column_values(sources), column_values(targets))
    (first, source_ids), (second, target_ids) = (
        _number_column(end, end_of_row) for end in (sources, targets)
    )
    labels, joined = number_labels(first.all + second.all, str)
    ends = np.stack([source_ids, joined[len(first) :][target_ids]], axis=1).ravel()
    # Number them in order of first appearance, as in a list of the same pairs.
    first_seen = np.full(len(labels), len(ends), np.int64)
    np.minimum.at(first_seen, ends, np.arange(len(ends)))
    order = np.argsort(first_seen)
    rank = np.empty(len(labels), np.uint32)
    rank[order] = np.arange(len(labels))
    return Labels(labels.take(order)), rank[ends]


def _number_column(series: Any, place: Callable[[int], str]) -> tuple[Labels, Ids]:
    if not _is_text(series):
        return number_array(as_labels(column_values(series), place), place)
    import narwhals

    # The frame's own library hashes the text, so that only distinct labels become Python objects.
    distinct = series.unique(maintain_order=True).to_list()
    ids = series.replace_strict(distinct, range(len(distinct)), return_dtype=narwhals.UInt32)
    return Labels(distinct), ids.to_numpy()


def _is_text(series: Any) -> bool:
    import narwhals

    # narwhals takes a pandas column of objects for text on the evidence of its first rows alone.
    holds_objects = str(getattr(series.to_native(), "dtype", "")) == "object"
    return bool(
        series.dtype == narwhals.String and not holds_objects and len(series) and not series.null_count()
    )
