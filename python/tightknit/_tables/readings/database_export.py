"""Edges as programs export them: Cytoscape's "A (pp) B" in one cell, and Neo4j's nodes and edges together."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..._base.display import counted, quoted
from ..._base.errors import InputError
from ..evidence import Claim
from ..names import named_ends, plain
from ..options import Options
from ..plain_arrays import Edges
from ..table import Table
from ..typed_columns import gaps_of, values_of
from ..typed_table import loaded
from . import edge_list

DESCRIPTION = "a database's export"
_EDGE_NAME = re.compile(r"(.{1,500}?) \([^()]+\) (.+)")


def _name_column(table: Table) -> int | None:
    names = list(map(plain, table.names))
    named = (names.index(name) for name in ("sharedname", "name") if name in names and table.sample)
    return next((at for at in named if all(map(_EDGE_NAME.fullmatch, table.cells(at)))), None)


def claim(table: Table, options: Options) -> Claim:
    if {"_id", "_start", "_end"} <= set(table.names):
        return Claim.SURE
    return Claim.NONE if named_ends(table.names) or _name_column(table) is None else Claim.SURE


def read(table: Table, options: Options) -> Edges:
    whole, at = loaded(table), _name_column(table)
    columns = {name: values_of(whole.column(position)) for position, name in enumerate(table.names)}
    if at is None:
        is_edge = ~(gaps_of(columns["_start"]) & gaps_of(columns["_end"]))
        table.notes.append(f"skipped {counted(int((~is_edge).sum()), 'row')} of nodes, and read the edges")
        return edge_list.read(whole.derived(columns, np.flatnonzero(is_edge)), options)
    matches = [_EDGE_NAME.fullmatch(str(cell)) for cell in columns.pop(table.names[at])]
    if None in matches:
        place = table.place(whole.line_of(matches.index(None)))
        raise InputError(f"{place}: the name of an edge should be like 'A (kind) B'; check columns=")
    table.notes.append(f"took the two ends of each edge from its {quoted(table.names[at])}")
    ends = {
        name: np.array([each[end] for each in matches if each], object)
        for end, name in ((1, "source"), (2, "target"))
    }
    edges = whole.derived(ends | columns)
    edges.is_written = True
    return edge_list.read(edges, replace(options, header=True))
