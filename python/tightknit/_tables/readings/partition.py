"""Partitions as other tools write them."""

from __future__ import annotations

from collections import Counter
from typing import Any

from ..._base.display import json_label
from ..._base.errors import InputError
from ..._base.labels import Labels
from ..table import Table

_VERTEX_COLUMNS = ("vertex", "node", "id", "name", "label")
_GROUP_COLUMNS = ("community", "cluster", "modularity_class", "membership", "module", "partition", "group")

_Row = tuple[int | None, list[str]]


def _fault(message: str, line: int | None) -> InputError:
    return InputError(message if line is None else f"line {line}: {message}")


def _group_column(header: list[str]) -> int | None:
    return next((header.index(name) for name in _GROUP_COLUMNS if name in header), None)


class PartitionReader:
    """Finds labels by how they are written."""

    def __init__(self, labels: Labels) -> None:
        self._labels = labels
        self._written = {str(json_label(label)): label for label in labels.all}

    def from_table(self, table: Table) -> Any:
        """Groups of vertices, or a mapping from each vertex to its group."""
        rows: list[_Row] = [(None, table.rows[0].fields)] if table.has_own_names else []
        rows += [row[:2] for row in table.all_rows() if not self._is_comment(row.fields[0])]
        header = [field.lower() for field in rows[0][1]] if rows else []
        is_header = not all(field in self._written for field in rows[0][1]) if rows else False
        group = _group_column(header)
        if is_header and group is not None and rows[0][1][0] not in self._written:
            return self._from_columns(rows[1:], header, group)
        fields = [field for _, row in rows for field in row]
        widths = {len(row) for _, row in rows}
        # Groups name every vertex once. Pairs name it once in the first column, and so have twice the fields.
        if widths == {2} and Counter(fields) != Counter(self._written.keys()):
            is_odd = len(rows) > len(self._labels) and rows[0][1][0] not in self._written
            has_header = is_odd or bool(table.has_own_names)
            return self._from_pairs(rows[has_header:], 0, 1)
        if widths == {1} and len(set(fields)) < len(fields):
            return self._from_membership(fields)
        return [[self._label(field, line) for field in row] for line, row in rows]

    def _is_comment(self, field: str) -> bool:
        return field.startswith(("#", "%", "*")) and field not in self._written

    def _label(self, written: str, line: int | None = None) -> Any:
        # Our own tables put an apostrophe before a label that a spreadsheet would run.
        for text in (written, written.removeprefix("'")):
            if text in self._written:
                return self._written[text]
        raise _fault(f"{written!r} is not a vertex of the graph", line)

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
                raise _fault("a vertex and its community were expected", line)
            label = self._label(row[vertex], line)
            if label in groups:
                raise _fault(f"the partition repeats the vertex {label!r}", line)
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

    def from_json(self, data: Any) -> Any:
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
