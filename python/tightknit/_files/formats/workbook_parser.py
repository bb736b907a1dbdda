"""A script, run by workbook.py: a workbook comes in, and the CSV text of each of its sheets goes out.

Its arguments are the limits on memory and on cells, then the paths to import from.
"""

from __future__ import annotations

import contextlib
import csv
import io
import marshal
import sys
from typing import Any


def main() -> None:
    most_bytes, most_cells = map(int, sys.argv[1:3])
    sys.path[:] = sys.argv[3:]
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    # Not every system has such a limit, and a lower one may be in force.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets = {name: _as_csv(workbook.get_sheet_by_name(name), most_cells) for name in names}
    sys.stdout.buffer.write(marshal.dumps(sheets))


def _as_csv(sheet: Any, most_cells: int) -> bytes:
    """Empty rows above the table stay, so that lines are numbered as rows are. Empty columns before it go."""
    if sheet.height * sheet.width > most_cells:
        raise MemoryError
    text = io.StringIO()
    text.write("\n" * (sheet.start or (0, 0))[0])
    # A workbook holds every number as a float, but shows an id as an integer.
    csv.writer(text).writerows(
        [
            int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else cell
            for cell in row
        ]
        for row in sheet.to_python(skip_empty_area=True)
    )
    return text.getvalue().encode()


if __name__ == "__main__":
    main()
