"""A script, run by workbook.py: a workbook comes in, and the rows of each of its sheets go out.

Its arguments are the limits on memory and on cells, then the paths to import from.
"""

from __future__ import annotations

import contextlib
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
    sheets = {name: _rows(workbook.get_sheet_by_name(name), most_cells) for name in names}
    sys.stdout.buffer.write(marshal.dumps(sheets))


def _rows(sheet: Any, most_cells: int) -> list[tuple[int, list[Any]]]:
    """The number and the cells of each row that is not empty. Empty columns before the table go."""
    if sheet.height * sheet.width > most_cells:
        raise MemoryError
    rows = (list(map(_plain, row)) for row in sheet.to_python(skip_empty_area=True))
    numbered = enumerate(rows, (sheet.start or (0, 0))[0] + 1)
    return [(number, row) for number, row in numbered if row.count("") < len(row)]


def _plain(cell: Any) -> Any:
    """A workbook holds every number as a float, but shows an id as an integer."""
    if type(cell) is float:
        return int(cell) if cell.is_integer() and abs(cell) < 1e16 else cell
    return cell if type(cell) is int else str(cell).strip()


if __name__ == "__main__":
    main()
