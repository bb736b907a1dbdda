"""Excel and OpenDocument workbooks, as the table in the sheet that holds the edges.

The parser allocates what a file declares, cannot be interrupted, and aborts when memory runs out. So it
runs in a process of its own, which is workbook_parser.py.
"""

from __future__ import annotations

import io
import marshal
import os
import sys
from typing import Any

from ..._base import limits
from ..._base.display import quoted, shown
from ..._base.errors import InputError, LimitError, require
from ..._tables.names import names_ends, plain
from ..._tables.table import TITLE_ROWS
from ..._tables.typed_table import TypedTable
from ..containers import open_member
from ..stream import DamageReport, Stream

_Sheet = list[tuple[int, list[Any]]]


def table(stream: Stream, outermost: Stream, wanted: str | None) -> TypedTable:
    """The sheet called `wanted`, or else the one that holds edges."""
    require("python_calamine", "tables", "Reading a workbook")
    data = stream.read_all()
    if data.startswith(b"PK"):
        _check_expansion(data, outermost)
    sheets = _parse(data)
    name = _the_one(sheets, wanted)
    rows = [(line, cells) for line, cells in sheets[name] if not _is_comment(cells)]
    found = TypedTable.of_rows(rows)
    found.notes.append(f"read the sheet {name!r}")
    return found


def _is_comment(cells: list[Any]) -> bool:
    return str(cells[0]).startswith(("#", "%")) and all(cell == "" for cell in cells[1:])


def _check_expansion(data: bytes, outermost: Stream) -> None:
    import zipfile

    with DamageReport("workbook"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        for entry in archive.infolist():
            member = open_member(archive, entry.filename, outermost)
            while member.read():
                pass


def _parse(data: bytes) -> dict[str, _Sheet]:
    import subprocess

    script = os.path.join(os.path.dirname(__file__), "workbook_parser.py")
    command = [sys.executable, "-I", script, str(limits.WORKBOOK_BYTES), str(limits.SHEET_CELLS), *sys.path]
    try:
        run = subprocess.run(command, input=data, capture_output=True, check=False)
    except OSError as error:
        message = f"the process that parses workbooks did not start ({error}); save the sheet as CSV"
        raise InputError(message) from None
    if run.returncode == 0:
        return marshal.loads(run.stdout)  # type: ignore[no-any-return]
    if b"MemoryError" in run.stderr or b"memory allocation" in run.stderr:
        raise LimitError(
            f"the workbook needs more than {limits.SHEET_CELLS:,} cells in a sheet, counting the empty ones, "
            f"or {limits.WORKBOOK_BYTES >> 20} MiB of memory, which are the limits; save the sheet as CSV"
        )
    cause = b"".join(run.stderr.splitlines()[-1:]).split(b": ", 1)[-1]
    raise InputError(f"the workbook is damaged, cut off or encrypted ({shown(cause, 200)})")


def _the_one(sheets: dict[str, _Sheet], wanted: str | None) -> str:
    names = ", ".join(map(quoted, list(sheets)[:20])) or "none"
    if not sheets or (wanted is not None and wanted not in sheets):
        raise InputError(f"the workbook has no such sheet; its sheets are: {names}")
    if wanted is not None:
        return wanted
    filled = [name for name, rows in sheets.items() if rows] or list(sheets)[:1]
    headed = [name for name in filled if _names_ends(sheets[name])]
    candidates = headed or filled
    named = [name for name in candidates if plain(name) in ("edges", "edgelist", "links", "connections")]
    if len(candidates := named or candidates) > 1:
        raise InputError(
            f"the workbook has several sheets that may hold the edges: {', '.join(map(quoted, candidates))}; "
            f"choose one with a path such as WORKBOOK/{shown(candidates[0])}"
        )
    return candidates[0]


def _names_ends(rows: _Sheet) -> bool:
    return any(names_ends(list(map(str, cells[:100]))) for _, cells in rows[:TITLE_ROWS])
