"""Works out how a table is laid out, from its first lines and the options. It consumes nothing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from .. import _core
from .._base import limits
from .._base.errors import LimitError
from .._tables.options import Options
from .columns import is_weight_name, loosely_named_ends, named_ends, paired_ends, plain
from .cursor import Text
from .dialect import COMMENTS, PLAIN_COMMENTS, SAMPLE_ROWS, guess_dialect
from .encoding import decode
from .faults import at_line, quoted
from .header import Row, Start, find_start, has_numeric_labels, is_number, usual_width
from .margins import are_extra_fields_safe, has_row_names, has_row_numbers
from .scanner import Dialect

_LONGEST_FIELD = 200
_RULE = re.compile(rb"(?=.*(--|==))[-=+:|,;\s]+")


@dataclass
class Table:
    """`names` has an entry a column, which is empty where the column has no name."""

    dialect: Dialect
    # The number of lines above the first row of data, and the comments among them.
    skip_lines: int
    comments: list[str]
    names: list[str]
    sample: list[Row]
    # The header as written, if there is one.
    header: bytes | None = None
    header_is_guess: bool = False
    index_columns: int = 0
    # The position of the dictionary of attributes that networkx writes, if there is one.
    dictionary: int | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def repeatable_header(self) -> bytes | None:
        """The header, if a later row that equals it can only be the header of a file that was appended."""
        return None if self.header_is_guess or any(map(is_number, self.names[:2])) else self.header


def sniff_table(text: Text, options: Options) -> Table:
    lines = text.head()[0].splitlines(keepends=True)
    delimiter = "," if text.binary_format else options.delimiter
    if lines and (hint := re.match(rb'"?sep=([^"\r\n\0])"?[\r\n]', lines[0])):  # As Excel reads it.
        delimiter, lines[0] = delimiter or decode(hint[1]), b"\n"
    comments = _leading_comments(lines)
    # Blank lines stand in for what is not to be split, so that the lines keep their numbers.
    head = b"".join(b"\r\n" if line.lstrip().startswith(b"//") else line for line in lines[: len(comments)])
    head += b"".join(lines[len(comments) :])
    dialect = guess_dialect(head, delimiter)
    if _has_marked_labels(head, dialect):
        dialect = dialect._replace(comments=PLAIN_COMMENTS)
    rows = _split(head, dialect, text.line)
    table = Table(dialect, len(comments), [comment for comment in comments if comment], [], rows)
    if text.binary_format == "parquet" and rows:
        table.names, table.header, table.skip_lines = rows.pop(0).fields, lines[0].strip(), 1
        return table
    _find_names(table, lines, text.line, options)
    # CSV has no comments. Where it has a header and text labels, #python is taken for one of them.
    is_csv = options.format in ("csv", "tsv") or (table.header is not None and dialect.delimiter)
    if is_csv and not has_numeric_labels(table.sample):
        table.dialect = dialect._replace(comments=PLAIN_COMMENTS)
        unmarked = _split(head, table.dialect, text.line)
        if not table.names and len(table.sample) == len(rows) and unmarked:
            table.skip_lines = unmarked[0].line
        table.sample = [row for row in unmarked if row.line >= table.skip_lines]
    _fit_names(table, options, is_quoted=bool(table.sample) and lines[table.sample[0].line].startswith(b'"'))
    return table


def _find_names(table: Table, lines: list[bytes], first_line: int, options: Options) -> None:
    """Take any title and header out of the sample, and the names from the header or from a comment."""
    rows, asked_for = table.sample, _names_asked_for(options)
    start = find_start(rows, options.header, asked_for)
    commented = options.header is not False and _commented_header(
        table.comments, rows, table.dialect, asked_for
    )
    if commented and not (start.has_header and named_ends(rows[start.data - 1].fields)):
        start = Start(0, False)
    table.sample = rows[start.data :]
    if title := rows[: start.data - start.has_header]:
        table.notes.append(f"skipped a title, {quoted(lines[title[0].line].strip())}")
    if start.has_header:
        header = rows[start.data - 1]
        table.names, table.header = header.fields, lines[header.line].strip(b" \r\n")
        table.skip_lines, table.header_is_guess = header.end, start.is_guess and not options.header
        table.notes.append(f"read line {first_line + header.line}, {quoted(table.header)}, as a header")
        # Databases and Markdown draw a line under it.
        if table.sample and _RULE.fullmatch(lines[table.sample[0].line]):
            table.skip_lines = table.sample.pop(0).end
        return
    if table.sample:
        table.skip_lines = table.sample[0].line
    if commented:
        table.names = commented
        table.notes.append("took the names of the columns from the comment above them")


def _split(head: bytes, dialect: Dialect, first_line: int = 1) -> list[Row]:
    rows = []
    for line, fields in _core.split_rows(head, dialect, SAMPLE_ROWS):
        if len(fields) > limits.COLUMNS:
            message = f"the row has more than {limits.COLUMNS:,} columns, which is the limit; check format="
            raise at_line(message, first_line + line, LimitError)
        end = line + len(b",".join([*fields, b"."]).splitlines())
        rows.append(Row(line, [decode(field)[:_LONGEST_FIELD] for field in fields], end))
    if not dialect.delimiter:
        for row in rows:
            marked = (at for at, field in enumerate(row.fields) if at > 1 and field[:1] in ("#", "%"))
            del row.fields[next(marked, len(row.fields)) :]
    return rows


def _leading_comments(lines: list[bytes]) -> list[str]:
    """An entry for each line above the first that is neither blank nor a comment."""
    comments = []
    for line in map(bytes.strip, lines):
        if line and not line.startswith((*COMMENTS, b"// ")) and line != b"//":
            break
        comments.append(decode(line))
    return comments


def _has_marked_labels(head: bytes, dialect: Dialect) -> bool:
    """Whether a second field opens with # or %, so that a first field which does is no comment."""
    if not any(mark in head for mark in COMMENTS):
        return False
    rows = _core.split_rows(head, dialect._replace(comments=PLAIN_COMMENTS), 10 * SAMPLE_ROWS)
    return any(len(row) > 1 and re.match(rb"[#%][^\s#%]", row[1]) for _, row in rows)


def _names_asked_for(options: Options) -> list[str]:
    columns = options.columns.split(",") if isinstance(options.columns, str) else options.columns
    keys = [*(columns if isinstance(columns, Sequence) else ()), options.weight]
    return [key for key in keys if isinstance(key, str) and not key.strip().isdigit()]


def _commented_header(
    comments: list[str], rows: list[Row], dialect: Dialect, asked_for: list[str]
) -> list[str] | None:
    """The names in a comment such as "# source target weight" just above the data."""
    widths = {usual_width(rows), max((len(row.fields) for row in rows), default=0)}
    for comment in [comment for comment in comments if re.search(r"\w", comment)][-1:]:
        line = re.sub(r"(?i)^[#%/]+ *((columns|fields|format): *)?", "", comment).encode()
        for delimiter in (dialect.delimiter, b"\t", b",", b""):
            for _, names, _ in _split(line[:20_000], Dialect(delimiter, quotes=True)):
                is_asked_for = asked_for and set(map(plain, asked_for)) <= set(map(plain, names))
                is_known = named_ends(names) or paired_ends(names) or loosely_named_ends(names)
                if len(names) in widths and (is_known or is_asked_for or any(map(is_weight_name, names[2:]))):
                    return names
    return None


def _fit_names(table: Table, options: Options, is_quoted: bool) -> None:
    """Give `names` an entry for each column of the sample, and find the columns that hold no edge."""
    rows = table.sample
    openings = (
        at for row in rows for at, field in enumerate(row.fields) if re.match(r"\{(\}$|['\"])", field)
    )
    if (opening := next(openings, 0)) >= 2 and not table.names:
        table.dictionary = opening
        table.names = [""] * opening
        return
    width = max((len(row.fields) for row in rows), default=2)
    if table.header is not None and (delimiter := table.dialect.delimiter):
        # A spreadsheet pads its header out to the widest row.
        padding = len(table.header) - len(table.header.rstrip(delimiter))
        table.names += [""] * min(padding, width - len(table.names))
    if table.names and usual_width(rows) == len(table.names) + 1 and has_row_names(rows, is_quoted):
        table.names.insert(0, "")
        table.index_columns = 1
        table.notes.append("skipped the first column, which has no heading, as the names of the rows")
    elif has_row_numbers(table.names, rows):
        table.index_columns = 1
        table.notes.append("skipped the first column, which only counts the rows; columns= chooses others")
    elif rows and not any(table.names[:1]):
        margin = min(next((at for at, field in enumerate(row.fields) if field), 0) for row in rows)
        table.index_columns = margin if margin + 2 <= width else 0
    is_by_position = options.columns is not None and not _names_asked_for(options)
    if table.header is None or (
        usual_width(rows) > len(table.names)
        and (is_by_position or are_extra_fields_safe(table.names, rows, table.dialect.delimiter))
    ):
        table.names += [""] * (max(2, width) - len(table.names))
