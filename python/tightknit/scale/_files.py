"""Paths to a DuckDB engine of our own, which spills to a temporary directory."""

from __future__ import annotations

import glob
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .. import _core
from .._base.errors import InputError, require, warn
from .._tables.names import ROLE_WORDS, is_weight_name, named_ends, words
from .._tables.options import Options
from ._duckdb import DuckDB, translated_errors
from ._engine import Engine, Source
from ._reading import source_of
from ._text_files import load_text

_LOGS = ("_delta_log", ".hoodie", "metadata/*.metadata.json")


def are_paths(edges: object) -> bool:
    listed = edges if isinstance(edges, list | tuple) else [edges]
    return bool(listed) and all(isinstance(path, str | os.PathLike) for path in listed)


_MEGABYTES_A_THREAD = 400


@contextmanager
def open_files(
    edges: Any, options: Options, encoding: str | None, threads: int | None, control: _core.Control
) -> Iterator[tuple[Engine, Source]]:
    duckdb = require("duckdb", "scale", "reading files with tightknit.scale")
    paths = [
        file for path in (edges if isinstance(edges, list | tuple) else [edges]) for file in _files(path)
    ]
    keys = _partition_keys(paths)
    is_parquet = list(map(_is_parquet, paths))
    if any(is_parquet) and not all(is_parquet):
        parquet, other = (paths[is_parquet.index(kind)] for kind in (True, False))
        raise InputError(f"{parquet} is Parquet, but {other} is not; name files of one kind", path=other)
    with tempfile.TemporaryDirectory(prefix="tightknit-") as spill:
        settings = {
            "temp_directory": spill,
            # Its own default is most of the machine's memory, which leaves none to solve in.
            "memory_limit": f"{max(1000, _MEGABYTES_A_THREAD * (threads or os.cpu_count() or 1))}MB",
            "preserve_insertion_order": False,
            "autoinstall_known_extensions": False,
        }
        with duckdb.connect(config=settings) as connection:
            connection.execute("SET enable_progress_bar = false")
            if not any(is_parquet):
                for key in (
                    key for key in keys if is_weight_name(key) or ROLE_WORDS.intersection(words(key))
                ):
                    raise InputError(
                        f"the column {key!r} is in the names of the folders, and not in the files; pass a "
                        "DuckDB relation that reads them with hive_partitioning"
                    )
                with translated_errors():
                    relation, finish = load_text(connection, paths, options, encoding, control)
                with DuckDB(relation, threads, connection) as engine:
                    yield engine, finish(engine)
                return
            with translated_errors():
                # DuckDB would take brackets for a pattern, and cast later files to the first one's types.
                literal = [glob.escape(os.path.abspath(path)) for path in paths]
                relation = connection.read_parquet(literal, union_by_name=True, hive_partitioning=bool(keys))
                _check_decimals(connection, literal, options)
            if keys and options.columns is None and not named_ends(relation.columns):
                warn(f"the folders hold the columns {keys}, which come last; columns= names the two ends")
            with DuckDB(relation, threads, connection) as engine:
                yield engine, source_of(engine, options)


def _files(path: Any) -> list[str]:
    """The file itself, or those under a directory, or those that match a pattern."""
    name = os.fsdecode(path)
    if "://" in name:
        raise InputError(f"{name} is not on this machine; pass a DuckDB relation that reads it", path=name)
    name = name if os.path.exists(name) else os.path.expanduser(name)
    if os.path.isdir(name):
        # Spark and Hive leave markers such as _SUCCESS, and unfinished work under _temporary.
        below = glob.glob("**", root_dir=name, recursive=True)
        found = [os.path.join(name, each) for each in below if f"{os.sep}_" not in os.sep + each]
    elif name == "-" or os.path.exists(name):
        return [name]
    else:
        found = glob.glob(name, recursive=True)
    if not (files := sorted(filter(os.path.isfile, found))):
        cause = "the directory has no files" if os.path.isdir(name) else "there is no such file"
        raise InputError(f"{name}: {cause}", path=name)
    for folder in {folder for file in files for folder in Path(file).absolute().parents}:
        if any(map(any, (folder.glob(mark) for mark in _LOGS))):
            raise InputError(
                f"{name}: this is a Delta, Iceberg or Hudi table, whose files keep rows that its log has "
                "deleted; pass a DuckDB relation or a Spark DataFrame that reads it by its log",
                path=name,
            )
    return files


def _partition_keys(paths: list[str]) -> list[str]:
    """The columns that Hive's layout keeps in the names of folders, as in day=7/part-0.parquet."""
    found = [re.findall(r"(?:^|[/\\])([^=/\\]+)=[^/\\]*(?=[/\\])", os.path.abspath(path)) for path in paths]
    return found[0] if all(keys == found[0] for keys in found) else []


def _check_decimals(connection: Any, paths: list[str], options: Options) -> None:
    """DuckDB reads a decimal of more than 38 digits as a float."""
    wide = connection.execute("SELECT name FROM parquet_schema(?) WHERE precision > 38", [paths]).fetchall()
    for (name,) in wide if options.weight is not False else ():
        raise InputError(
            f"the column {name!r} has more digits than DuckDB keeps; cast it to 38 or fewer, pass "
            "weight=False, or read the file into memory, without max_edges"
        )


def _is_parquet(path: str) -> bool:
    if not os.path.isfile(path):
        return False  # Looking into a pipe would use up its first bytes.
    try:
        with open(path, "rb") as file:
            return file.read(4) == b"PAR1"
    except OSError as error:
        raise InputError(f"{path}: the file cannot be opened: {error.strerror}", path=path) from None
