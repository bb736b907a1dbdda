"""Partitions as other tools write them."""

from __future__ import annotations

import csv
import json
from collections import Counter
from typing import Any

from .._base.display import json_label
from .._base.errors import InputError
from .._base.labels import Labels
from .partition import group_numbers

_VERTEX_COLUMNS = ("vertex", "node", "id", "name", "label")
_GROUP_COLUMNS = ("community", "cluster", "modularity_class", "membership", "module", "partition", "group")

_Row = tuple[int | None, list[str]]


def read_partition(path: str, labels: Labels) -> Any:
    """The partition in a file, checked against the vertices. docs/modularity.md lists the layouts."""
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise InputError(f"cannot read the partition {path}: {error.strerror}", path=path) from None
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        partition = _Reader(labels).read(text, path.lower().endswith(".json"))
        group_numbers(labels, partition)
    except UnicodeDecodeError:
        raise InputError(f"{path}: a partition must be plain text in UTF-8", path=path) from None
    except (ValueError, csv.Error, RecursionError) as error:
        line = getattr(error, "line", None)
        place = path if line is None else f"{path}, line {line}"
        raise InputError(f"{place}: {error}", path=path, line=line) from None
    return partition


def _group_column(header: list[str]) -> int | None:
    return next((header.index(name) for name in _GROUP_COLUMNS if name in header), None)


class _Reader:
    """Finds labels by how they are written."""

    def __init__(self, labels: Labels) -> None:
        self._labels = labels
        self._written = {str(json_label(label)): label for label in labels.all}

    def read(self, text: str, is_json: bool) -> Any:
        if is_json:
            return self._from_json(json.loads(text))
        rows = self._rows(text)
        header = [field.lower() for field in rows[0][1]] if rows else []
        is_header = not all(field in self._written for field in rows[0][1]) if rows else False
        group = _group_column(header)
        if is_header and group is not None and rows[0][1][0] not in self._written:
            return self._from_columns(rows[1:], header, group)
        fields = [field for _, row in rows for field in row]
        widths = {len(row) for _, row in rows}
        # Groups name every vertex once. Pairs name it once in the first column, and so have twice the fields.
        if widths == {2} and Counter(fields) != Counter(self._written.keys()):
            has_header = len(rows) > len(self._labels) and rows[0][1][0] not in self._written
            return self._from_pairs(rows[has_header:], 0, 1)
        if widths == {1} and len(set(fields)) < len(fields):
            return self._from_membership(fields)
        return [[self._label(field, line) for field in row] for line, row in rows]

    def _rows(self, text: str) -> list[_Row]:
        def is_comment(line: str) -> bool:
            first = line.replace(",", " ").split()[0] if line[:1] in "#%*" else None
            return first is not None and first not in self._written

        numbered = enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1)
        lines = [(number, line) for number, line in numbered if line.strip() and not is_comment(line)]
        delimiter = next((mark for mark in "\t,;" if any(mark in line for _, line in lines[:100])), " ")
        split = (
            (number, next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True)))
            for number, line in lines
        )
        return [(number, [field.strip() for field in row]) for number, row in split]

    def _label(self, written: str, line: int | None = None) -> Any:
        # Our own tables put an apostrophe before a label that a spreadsheet would run.
        for text in (written, written.removeprefix("'")):
            if text in self._written:
                return self._written[text]
        raise InputError(f"{written!r} is not a vertex of the graph", line=line)

    def _from_columns(self, rows: list[_Row], header: list[str], group: int) -> Any:
        if len(header) == 1:
            return self._from_membership([row[0] for _, row in rows])
        named = [header.index(name) for name in _VERTEX_COLUMNS if name in header]
        fitting = (c for c in named if all(c < len(row) and row[c] in self._written for _, row in rows))
        return self._from_pairs(rows, next(fitting, named[0] if named else int(group == 0)), group)

    def _from_pairs(self, rows: list[_Row], vertex: int, group: int) -> dict[Any, str]:
        groups = {}
        for line, row in rows:
            if len(row) <= max(vertex, group) or not row[group]:
                raise InputError("a vertex and its community were expected", line=line)
            label = self._label(row[vertex], line)
            if label in groups:
                raise InputError(f"the partition repeats the vertex {label!r}", line=line)
            groups[label] = row[group]
        return groups

    def _from_membership(self, groups: list[Any]) -> dict[Any, Any]:
        """One community a vertex, with no labels, can only follow vertices that are numbered in a row."""
        labels = self._labels.all
        numbered = (
            all(type(label) is int for label in labels) and max(labels) - min(labels) == len(labels) - 1
        )
        if not numbered or len(groups) != len(labels):
            raise InputError(
                f"{len(groups):,} communities are listed without their vertices, which needs a graph of "
                "as many vertices, numbered in a row; write a vertex and its community on each line"
            )
        return dict(zip(sorted(labels), groups, strict=True))

    def _from_json(self, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("communities"), list):
            data = data["communities"]
        if isinstance(data, dict):
            if not all(isinstance(group, list) for group in data.values()):
                return {self._label(written): group for written, group in data.items()}
            data = list(data.values())
        if not isinstance(data, list):
            raise InputError("a list of communities, or an object from vertex to community, was expected")
        if all(isinstance(group, list) for group in data):
            return [[self._label(str(member)) for member in group] for group in data]
        if all(isinstance(record, dict) for record in data):
            return self._from_records(data)
        return self._from_membership(data)

    def _from_records(self, records: list[dict[str, Any]]) -> Any:
        """A table as one object a row."""
        header = [name.lower() for name in records[0]]
        group = _group_column(header)
        if group is None:
            raise InputError(f"the objects need one of the keys {', '.join(_GROUP_COLUMNS)}")
        values = ([record.get(name) for name in records[0]] for record in records)
        rows: list[_Row] = [(None, ["" if each is None else str(each) for each in row]) for row in values]
        return self._from_columns(rows, header, group)
