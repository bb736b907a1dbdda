"""What an engine's table means, as the interpreter of tables judges from its names and its first rows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._base.errors import InputError, issue_doubts
from .._tables.choice import remark_on_unused
from .._tables.contest import edge_reading
from .._tables.names import id_space, named_ends
from .._tables.options import Options
from .._tables.readings import edge_list
from .._tables.table import SAMPLE_ROWS
from .._tables.two_kinds import doubt_two_kinds
from .._tables.typed_table import TypedTable
from ._engine import Engine, Source


def check_reading(reading: object, description: str) -> None:
    if reading is not edge_list:
        raise InputError(
            f"only edge lists and unpacked Parquet files can be read in pieces, and this is {description}; "
            "without max_edges, any format is read into memory"
        )


def source_of(engine: Engine, options: Options) -> Source:
    names = engine.names
    # A sample may cost the engine a whole query, and names such as source and target need none.
    rows = engine.sample(SAMPLE_ROWS + 1) if not named_ends(names) or any(map(id_space, names)) else []
    columns = [np.fromiter((row[at] for row in rows), object, len(rows)) for at in range(len(names))]
    table = TypedTable.of_columns(names, columns)
    reading = edge_reading(table, options)
    check_reading(reading, reading.DESCRIPTION)
    chosen = edge_list.choose(table, options)
    source = engine.source(chosen)
    if chosen.weight is None:
        remark_on_unused(table, options, chosen[:2], len(names))
    if edge_list.is_two_sided(table, options, chosen):
        sides = ("'left:' || CAST(a AS STRING) AS a", "'right:' || CAST(b AS STRING) AS b")
        frame = engine.select(source.frame, *sides, *["w"] * bool(source.kind))
        source = replace(source, frame=frame, has_integer_ids=False)
    else:
        doubt_two_kinds(table, options, chosen, None)
    return replace(source, notes=issue_doubts(table.notes))
