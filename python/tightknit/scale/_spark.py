"""The engine for a DataFrame of the caller's own SparkSession."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._tables.choice import Columns
from ._engine import WIDEST_SUMMED_DECIMAL, Arrays, Kind, Source, check_end_types

_INTEGERS = ("byte", "short", "integer", "long")
_LOST_BLOCK = "Checkpoint block"


class Spark:
    """Tables are DataFrames. Storing one is a local checkpoint, which also cuts its lineage."""

    is_local = False

    def __init__(self, edges: Any):
        self.names: list[str] = edges.columns
        self._edges = edges
        self._stored: dict[int, Any] = {}

    def __enter__(self) -> Spark:
        return self

    def __exit__(self, *exception: object) -> None:
        for frame in list(self._stored.values()):
            self.drop(frame)

    def sample(self, count: int) -> list[tuple[Any, ...]]:
        return self.rows(self._edges, count)

    def source(self, chosen: Columns) -> Source:
        """The chosen columns. They are taken by position, so their names are never parsed."""
        tail, head, weight = chosen.source, chosen.target, chosen.weight
        fields = self._edges.schema.fields
        frame = self._edges.toDF(*(f"c{position}" for position in range(len(fields))))
        families = [_family(fields[position].dataType) for position in (tail, head)]
        check_end_types([fields[tail].name, fields[head].name], families)
        columns = [
            f"{_label(f'c{position}', families[0])} AS {name}"
            for position, name in ((tail, "a"), (head, "b"))
        ]
        are_integers = families[0] == "integer"
        if weight is None:
            return Source(frame.selectExpr(*columns), None, (), has_integer_ids=are_integers)
        kind = _kind(fields[weight])
        return Source(frame.selectExpr(*columns, f"c{weight} AS w"), kind, (), has_integer_ids=are_integers)

    def select(self, frame: Any, *columns: str, where: str = "true") -> Any:
        return frame.where(where).selectExpr(*columns)

    def group(self, frame: Any, keys: Sequence[str], *aggregates: str) -> Any:
        from pyspark.sql.functions import expr

        if not aggregates:
            return frame.select(*keys).distinct()
        return frame.groupBy(*keys).agg(*map(expr, aggregates))

    def ends(self, edges: Any, ticks: str) -> Any:
        vertex = "explode(CASE WHEN u = v THEN array(u) ELSE array(u, v) END) AS vertex"
        return edges.selectExpr(vertex, f"{ticks} AS ticks")

    def within(self, edges: Any, vertices: Any) -> Any:
        for end in "uv":
            edges = edges.join(vertices.toDF(end), end, "left_semi")
        return edges

    def store(self, frame: Any) -> tuple[Any, int]:
        import pyspark

        # A checkpoint cannot be recomputed, so on a cluster each block is kept on two executors.
        alone = frame.sparkSession.conf.get("spark.master", "").partition("[")[0] == "local"
        if alone or int(pyspark.__version__.partition(".")[0]) < 4:
            stored = frame.localCheckpoint(eager=False)
        else:
            stored = frame.localCheckpoint(eager=False, storageLevel=pyspark.StorageLevel.DISK_ONLY_2)
        self._stored[id(stored)] = stored
        return stored, stored.count()

    def drop(self, stored: Any) -> None:
        del self._stored[id(stored)]
        # `unpersist` does not reach a checkpoint's blocks. Where the JVM is out of reach (Spark
        # Connect, or a session that has died), Spark frees them along with the DataFrame.
        with contextlib.suppress(Exception):
            stored._jdf.queryExecution().analyzed().rdd().unpersist(False)

    def rows(self, frame: Any, limit: int) -> list[tuple[Any, ...]]:
        return [tuple(row) for row in frame.limit(limit).collect()]

    def pieces(self, stored: Any, rows: int, most: int) -> tuple[list[Any], int]:
        # The rows all differ, so their hashes spread evenly: a piece has many standard deviations to spare.
        count = rows * 21 // (20 * most) + 1
        piece = f"pmod(xxhash64({', '.join(stored.columns)}), {count})"
        return [stored.where(f"{piece} = {at}") for at in range(count)], count

    def arrays(self, frame: Any, *, ordered: bool = True) -> Arrays:
        if ordered:
            frame = frame.orderBy("u", "v")
        if hasattr(frame, "toArrow") and find_spec("pyarrow"):
            table = frame.toArrow()
            return {name: table[name].to_numpy() for name in frame.columns}
        rows = frame.collect()
        types = {"float": np.float32, "double": np.float64, "bigint": np.int64}
        return {
            name: np.fromiter((row[position] for row in rows), types.get(sql_type, object))
            for position, (name, sql_type) in enumerate(frame.dtypes)
        }


def lost_a_table(error: Exception) -> bool:
    """Whether a job failed because executors died with every copy of a checkpoint's block."""
    return not isinstance(error, InputError) and _LOST_BLOCK in str(error)


def _family(data_type: Any) -> str:
    name: str = data_type.typeName()
    if name in _INTEGERS:
        return "integer"
    if name.startswith(("string", "char", "varchar")):
        return "text"
    return "float" if name in ("float", "double") else name


def _label(column: str, family: str) -> str:
    if family == "float":
        return f"CASE WHEN NOT isnan({column}) THEN {column} END"
    # The cast to a plain string also sheds any collation that would equate "a" and "A".
    cast = {"integer": "BIGINT", "text": "STRING"}.get(family)
    return f"CAST({column} AS {cast})" if cast else column


def _kind(field: Any) -> Kind:
    name = field.dataType.typeName()
    if name in _INTEGERS:
        return "integer"
    if name == "decimal":
        return "decimal" if field.dataType.precision <= WIDEST_SUMMED_DECIMAL else "wide"
    if name in ("float", "double"):
        return "float32" if name == "float" else "float64"
    raise InputError(
        f"the weight column {field.name!r} has type {name}; cast it to an integer, a decimal or "
        "a double, or pass weight=False"
    )
