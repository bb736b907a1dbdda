"""A list of edges, whose pairs are the sets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..evidence import Claim
from ..header import find_header, holds_numbers
from ..names import is_weight_name, loosely_named_ends, named_ends, named_set_columns, paired_ends
from ..options import Options
from ..plain_arrays import Sets
from ..table import Table
from . import edge_list

DESCRIPTION = edge_list.DESCRIPTION


def claim(table: Table, options: Options) -> Claim:
    names = table.names
    if not table.is_regular or options.columns is not None or None not in named_set_columns(names):
        return Claim.NONE
    is_pair = sum(bool(name) and not is_weight_name(name) for name in names) == 2
    is_hinted = any(paired_ends(names)) or (loosely_named_ends(names) and holds_numbers(table.sample, 0))
    is_pair &= all(len(row) > 1 for row in table.sample)
    return Claim.CLEAR if named_ends(names) or (is_pair and is_hinted) else Claim.NONE


def read(table: Table, options: Options) -> Sets:
    find_header(table, options)
    edges = edge_list.read(table, replace(options, format=None))
    edges.notes.append("read an edge list, and took each row as a set of two")
    starts = np.arange(0, len(edges.ends) + 1, 2, dtype=np.uint32)
    return Sets(edges.labels, starts, edges.ends, edges.weights, edges.notes, place=edges.place)
