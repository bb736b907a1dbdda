"""hMETIS: the numbers of sets and vertices and a flag, a line for each set, then any vertex weights."""

from __future__ import annotations

from typing import NamedTuple

from ..._base.errors import InputError
from ..._base.numbers import fractions
from ..._tables.options import Options
from ..._tables.plain_arrays import Sets
from ..cursor import Text
from ..faults import at_line, check_count, declared_count
from ..scanner import Column, Dialect, Label, Number, Stops, scan_rows

_DIALECT = Dialect(comments=(b"%",))
_FLAGS = (b"", b"1", b"10", b"11")
# A shorter file of one set a line may fit the first line by chance.
_FEWEST_SETS_TO_DETECT = 10


class _Header(NamedTuple):
    num_sets: int
    num_vertices: int
    has_set_weights: bool
    has_vertex_weights: bool


def _header(fields: list[bytes], line: int) -> _Header:
    flag = fields[2].lstrip(b"0") if len(fields) == 3 else b""
    if len(fields) not in (2, 3) or flag not in _FLAGS:
        message = (
            "hMETIS begins with the numbers of sets and vertices, then perhaps 1, 10 or 11; check format="
        )
        raise at_line(message, line)
    counts = declared_count(fields[0], "sets", line), declared_count(fields[1], "vertices", line)
    return _Header(*counts, flag.endswith(b"1"), len(flag) == 2)


def read(text: Text, options: Options) -> Sets:
    header = _header(text.next_fields(_DIALECT.comments) or [], max(1, text.line - 1))
    wants_weights = options.wants_own_weights("hMETIS")
    if wants_weights and options.weight is not None and not header.has_set_weights:
        raise InputError("weight= asks for weights, but the first line says that these sets have none")
    columns: list[Column] = [options.weight_column() if wants_weights else None] * header.has_set_weights
    member = Label(declared=header.num_vertices)
    rows = scan_rows(text, _DIALECT, columns, repeat=[member], stops=Stops(max_rows=header.num_sets))
    check_count(rows.count, header.num_sets, "sets")
    sets = rows.sets()
    sets.is_ordered = True
    wants_costs = options.wants_own_costs("hMETIS")
    if header.has_vertex_weights:
        stops = Stops(max_fields=1, max_rows=header.num_vertices)
        weights = scan_rows(text, _DIALECT, [Number("vertex weight")], stops=stops)
        check_count(weights.count, header.num_vertices, "vertex weights")
        costs = weights.numbers[0]
        sets.attribute = lambda name: None if costs is None else fractions(costs)
        if not wants_costs:
            text.notes.append('the vertices have weights, which cost="weight" takes as their costs')
    elif wants_costs:
        raise InputError("cost= asks for vertex weights, but the first line says that there are none")
    if text.next_fields(_DIALECT.comments) is not None:
        message = (
            f'the header declares {header.num_sets} sets, but there is more; format="lines" takes no header'
        )
        raise at_line(message, text.line - 1)
    return sets


def is_hmetis(text: Text) -> bool:
    """Whether the first line counts the lines below it, and bounds the numbers in the first of those."""
    head, is_whole = text.head()
    rows = [line.split() for line in _content(head)[:2000]]
    try:
        header = _header(rows[0], 1)
    except (InputError, IndexError):
        return False
    members = (field for row in rows[1 : header.num_sets + 1] for field in row[header.has_set_weights :])
    if not all(
        field.isdigit() and len(field) < 12 and 1 <= int(field) <= header.num_vertices for field in members
    ):
        return False
    count = 1 + header.num_sets + header.num_vertices * header.has_vertex_weights
    if len(rows) > count:
        return False
    if not is_whole:
        text.buffer = head = text.read()
    found = len(_content(head))
    if found == count and header.num_sets >= _FEWEST_SETS_TO_DETECT:
        text.notes.append("read the file as hMETIS, since its first line counts the others")
        return True
    if found == count > 2:
        text.doubt(
            "the first line was read as a set, but may be the header of hMETIS; "
            'pass format="hmetis" or format="lines"'
        )
    return False


def _content(data: bytes) -> list[bytes]:
    return [line for line in map(bytes.strip, data.splitlines()) if line and not line.startswith(b"%")]
