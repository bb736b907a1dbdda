"""The engine for a DuckDB relation, run on the connection that the relation belongs to."""

from __future__ import annotations

import contextlib
import re
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from .._base.errors import InputError, LimitError
from .._tables.choice import Columns
from . import _numerals
from ._engine import WIDEST_SUMMED_DECIMAL, Arrays, Frame, Kind, Source, check_end_types

T = TypeVar("T")

_POLL_SECONDS = 0.05
_PIECE_ROWS = 1_000_000
_INTEGERS = {f"{sign}{size}" for sign in ("", "u") for size in ("tinyint", "smallint", "integer")}
_INTEGERS |= {"bigint", "ubigint"}
_HUGE_INTEGERS = {"hugeint", "uhugeint"}
_FLOATS: dict[str, Kind] = {"float": "float32", "double": "float64"}


class DuckDB:
    """Tables are queries in text. Storing one makes a temporary table, which can spill to disk."""

    is_local = True

    def __init__(self, relation: Any, threads: int | None, connection: Any = None):
        self.names: list[str] = relation.columns
        self._relation = relation
        # A relation shows its connection from DuckDB 2 on. Without one, Ctrl-C waits for the statement.
        self._connection = connection or getattr(relation, "_con", None)
        self._name = f"tightknit_{uuid.uuid4().hex}"
        self._made = 0
        self._stored: set[str] = set()
        self._threads = threads
        self._earlier_threads: int | None = None

    def __enter__(self) -> DuckDB:
        import duckdb

        if self._threads is not None:
            # A connection whose configuration is locked keeps its own setting.
            with contextlib.suppress(duckdb.Error):
                earlier = self._query("SELECT current_setting('threads')").fetchall()[0][0]
                self._query(f"SET threads = {self._threads}")
                self._earlier_threads = earlier
        return self

    def __exit__(self, *exception: object) -> None:
        import duckdb

        statements = [f"DROP TABLE IF EXISTS {table}" for table in self._stored]
        if self._earlier_threads is not None:
            statements.append(f"SET threads = {self._earlier_threads}")
        for statement in (*statements, f"DROP VIEW IF EXISTS {self._name}"):
            # This fails only in a transaction that has failed, whose rollback drops the tables.
            with contextlib.suppress(duckdb.Error):
                self._query(statement)

    def sample(self, count: int) -> list[tuple[Any, ...]]:
        with translated_errors():
            plan = self._relation.explain()
        # Arrow's streams and pipes can be read only once.
        if re.search(r"(?i)arrow.?scan|/dev/", plan + self._relation.sql_query()):
            return []
        # Python could not hold every type of DuckDB's.
        texts = self.select(self._name, "CAST(COLUMNS(*) AS VARCHAR)")
        return self.rows(texts, count)

    def source(self, chosen: Columns) -> Source:
        """The chosen columns. They are taken by position, so their names are never parsed."""
        tail, head, weight = chosen.source, chosen.target, chosen.weight
        names, types = self.names, self._relation.types
        table = f"{self._name} AS source({', '.join(f'c{i}' for i in range(len(names)))})"
        families = [_family(types[position]) for position in (tail, head)]
        check_end_types([names[tail], names[head]], families)
        ends = f"{_label(f'c{tail}', families[0])} AS a, {_label(f'c{head}', families[1])} AS b"
        are_integers = {types[tail].id, types[head].id} <= _INTEGERS
        if weight is None:
            return Source(f"(SELECT {ends} FROM {table})", None, (), has_integer_ids=are_integers)
        kind = _kind(names[weight], types[weight])
        exact = _numerals.key(f"trim(c{weight})") if kind == "text" else f"c{weight}"
        return Source(f"(SELECT {ends}, {exact} AS w FROM {table})", kind, (), has_integer_ids=are_integers)

    def select(self, frame: str, *columns: str, where: str = "true") -> str:
        return f"(SELECT {', '.join(columns)} FROM {frame} WHERE {where})"

    def group(self, frame: str, keys: Sequence[str], *aggregates: str) -> str:
        return f"(SELECT {', '.join((*keys, *aggregates))} FROM {frame} GROUP BY {', '.join(keys)})"

    def ends(self, edges: str, ticks: str) -> str:
        return (
            f"(SELECT u AS vertex, {ticks} AS ticks FROM {edges} "
            f"UNION ALL SELECT v, {ticks} FROM {edges} WHERE u <> v)"
        )

    def within(self, edges: str, vertices: str) -> str:
        return f"(SELECT * FROM {edges} WHERE u IN {vertices} AND v IN {vertices})"

    def store(self, frame: str) -> tuple[str, int]:
        self._made += 1
        table = f"{self._name}_{self._made}"
        self._stored.add(table)
        self._run(lambda: self._query(f"CREATE TEMPORARY TABLE {table} AS {frame}"))
        return table, self.rows(self.select(table, "count(*)"), 1)[0][0]

    def drop(self, stored: str) -> None:
        with translated_errors():
            self._query(f"DROP TABLE {stored}")
        self._stored.remove(stored)

    def rows(self, frame: str, limit: int) -> list[tuple[Any, ...]]:
        return self._run(lambda: list(self._query(f"SELECT * FROM {frame} LIMIT {limit}").fetchall()))

    def arrays(self, frame: str, *, ordered: bool = True) -> Arrays:
        return self._run(lambda: _arrays(self._query(f"SELECT * FROM {frame}{' ORDER BY u, v' * ordered}")))

    def pieces(self, stored: str, rows: int, most: int) -> tuple[list[Frame], int]:
        # Inside a transaction, a new table's rows are not numbered from 0.
        first, step = self.rows(self.select(stored, "min(rowid)"), 1)[0][0], min(most, _PIECE_ROWS)
        ranges = (f"rowid >= {at} AND rowid < {at + step}" for at in range(first, first + rows, step))
        return [self.select(stored, "*", where=each) for each in ranges], 1

    def _query(self, statement: str) -> Any:
        return self._relation.query(self._name, statement)

    def _run(self, work: Callable[[], T]) -> T:
        """Does long work on another thread, so that this one is free to stop it on Ctrl-C."""
        from concurrent.futures import ThreadPoolExecutor, wait

        with translated_errors():
            if self._connection is None:
                return work()
            with ThreadPoolExecutor(1) as pool:
                future = pool.submit(work)
                try:
                    while wait([future], _POLL_SECONDS).not_done:
                        pass
                finally:
                    # One interrupt is not enough: it is lost if it comes between two statements.
                    while not future.done():
                        self._connection.interrupt()
                        wait([future], _POLL_SECONDS)
                return future.result()


def _arrays(table: Any) -> Arrays:
    plain = _INTEGERS | _FLOATS.keys() | {"varchar"}
    if all(column.id in plain for column in table.types):
        return dict(table.fetchnumpy())
    # On the way to NumPy, DuckDB would round long integers and decimals to doubles.
    rows = table.fetchall()
    return {
        name: np.fromiter((row[position] for row in rows), np.float32 if column.id == "float" else object)
        for position, (name, column) in enumerate(zip(table.columns, table.types, strict=True))
    }


@contextlib.contextmanager
def translated_errors() -> Iterator[None]:
    """Turns DuckDB's reports of Ctrl-C, of a full memory and of unreadable data into ours."""
    import duckdb

    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise LimitError(
            f"{_first_lines(error)}; raise the connection's memory_limit or lower threads="
        ) from error
    except (duckdb.InvalidInputException, duckdb.IOException, duckdb.DataError) as error:
        raise InputError(_first_lines(error)) from error
    except duckdb.Error as error:
        if type(error) is not duckdb.Error:  # Only a damaged page of Parquet has no class of its own.
            raise
        raise InputError(f"the data is damaged: {_first_lines(error)}") from error
    except RuntimeError as error:
        if "interrupted" not in str(error):
            raise
        raise KeyboardInterrupt from None


def _first_lines(error: Exception) -> str:
    """DuckDB's account of the fault, without its advice on options that our callers lack."""
    account = str(error).partition("\n\n")[0].partition("Possible")[0]
    return " ".join(account.split())[:500]


def _family(column: Any) -> str:
    if column.id in _INTEGERS | _HUGE_INTEGERS:
        return "integer"
    if column.id in _FLOATS:
        return "float"
    return "text" if column.id in ("varchar", "enum") else str(column.id)


def _label(column: str, family: str) -> str:
    if family == "float":
        return f"CASE WHEN NOT isnan({column}) THEN {column} END"
    # A collation of the column's own could equate "a" and "A".
    return f'CAST({column} AS VARCHAR) COLLATE "binary"' if family == "text" else column


def _kind(name: str, column: Any) -> Kind:
    if column.id in _INTEGERS:
        return "integer"
    if column.id == "decimal":
        return "decimal" if dict(column.children)["precision"] <= WIDEST_SUMMED_DECIMAL else "wide"
    if column.id in _HUGE_INTEGERS:
        return "wide"
    if column.id in _FLOATS:
        return _FLOATS[column.id]
    if column.id == "varchar":
        return "text"
    raise InputError(
        f"the weight column {name!r} has type {column}; cast it to a number, or pass weight=False"
    )
