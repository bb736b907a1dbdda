"""Files that appear whole or not at all, and tables in them."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from types import SimpleNamespace
from typing import Any, BinaryIO

import numpy as np

from ..._base.display import json_labels
from ..._base.errors import InputError
from ..._results.result import EXACT_SUFFIX, Column, Table
from .inputs import is_input

TABLE_SUFFIXES = (".csv", ".tsv", ".json")
_BATCH_ROWS = 20_000
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")  # The signs, and their full-width forms.
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def check_destination(path: str, option: str, suffixes: Sequence[str]) -> None:
    """Raise `InputError` unless `whole_file(path)` can work and would spare every input."""
    if not path.lower().endswith(tuple(suffixes)):
        kinds = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise InputError(f"cannot write {path}: {option} takes a name that ends in {kinds}")
    if os.path.exists(path):
        if not os.path.isfile(path):
            raise InputError(f"cannot write {path}: it is not a plain file; change {option}")
        if is_input(path):
            raise InputError(f"cannot write {path}: it is the input; change {option}")
        if not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only; change {option}")
    try:
        with suppress(FileNotFoundError):
            os.stat(path)  # Fails on a name that is too long.
        probe = _temporary_beside(os.path.realpath(path))
        open(probe, "xb").close()
        os.remove(probe)
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise InputError(f"cannot write {path}: {cause}; change {option}") from error


@contextmanager
def whole_file(path: str) -> Iterator[BinaryIO]:
    """Open a temporary file that takes the place of `path` only if the block ends well."""
    target = os.path.realpath(path)
    temporary = _temporary_beside(target)
    try:
        with open(temporary, "xb") as stream:
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            yield stream
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(FileNotFoundError):
            os.remove(temporary)


def write_table(path: str, table: Table) -> None:
    """Write columns as CSV, TSV or JSON by the path's extension, or as CSV to `-`."""
    starts = range(0, len(next(iter(table.values()), ())), _BATCH_ROWS)
    batches = ([column[at : at + _BATCH_ROWS] for column in table.values()] for at in starts)
    _write(path, list(table), batches)


def write_rows(path: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a stream of rows as `write_table` would, holding only a batch of them at a time."""
    remaining = iter(rows)
    batches = iter(lambda: list(zip(*islice(remaining, _BATCH_ROWS), strict=True)), [])
    _write(path, header, batches)


def _write(path: str, header: Sequence[str], batches: Iterable[Sequence[Column]]) -> None:
    if path == "-":
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # As in a file.
        sys.stdout.writelines(_delimited(header, batches, ","))
        return
    if path.lower().endswith(".json"):
        pieces = _records(header, batches)
    else:
        pieces = _delimited(header, batches, "\t" if path.lower().endswith(".tsv") else ",")
    with whole_file(path) as stream:
        stream.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)


def _records(header: Sequence[str], batches: Iterable[Sequence[Column]]) -> Iterator[str]:
    yield "["
    for index, batch in enumerate(batches):
        rows = zip(*map(json_labels, batch), strict=True)
        records = json.dumps([dict(zip(header, row, strict=True)) for row in rows])
        yield (",\n" if index else "") + records[1:-1]
    yield "]\n"


def _delimited(header: Sequence[str], batches: Iterable[Sequence[Column]], delimiter: str) -> Iterator[str]:
    def lines(rows: Iterable[Sequence[object]]) -> str:
        # With its own line end, CR LF, the writer quotes a label that holds either. Tools such as cut and awk
        # would take that CR for data, so it comes off again.
        written: list[str] = []
        csv.writer(SimpleNamespace(write=written.append), delimiter=delimiter).writerows(rows)
        return "\n".join([line[:-2] for line in written]) + "\n"

    yield lines([header])
    for batch in batches:
        yield lines(zip(*map(_cells, header, batch), strict=True))


def _cells(name: str, column: Column) -> Sequence[Any]:
    if isinstance(column, np.ndarray) and column.dtype.kind == "f":
        # Floats are slow to print, and a column of densities repeats a few of them.
        distinct, index = np.unique(column, return_inverse=True)
        return list(np.array(list(map(repr, distinct.tolist())), dtype=object)[index])
    values = column.tolist() if isinstance(column, np.ndarray) else column
    if name.endswith(EXACT_SUFFIX) or set(map(type, values)) <= {int, float}:
        return values
    return [_as_text(str(value)) for value in values]


def _as_text(label: str) -> str:
    """Put a spreadsheet's mark for text, an apostrophe, before what it would run as a formula."""
    return f"'{label}" if _FORMULA.match(label) and not _NEGATIVE_NUMBER.fullmatch(label) else label


def _temporary_beside(path: str) -> str:
    return os.path.join(os.path.dirname(path), f".tightknit-{os.urandom(6).hex()}.part")
