"""Notes and warnings about an edge list that was read, where the rows cast doubt on a guess."""

from __future__ import annotations

import re
from itertools import combinations, pairwise

import numpy as np

from .. import _core
from .._tables.options import Options
from .columns import Columns, plain
from .cursor import Text, doubt_third_column
from .dialect import PLAIN_COMMENTS
from .encoding import decode
from .faults import quoted
from .header import has_numeric_labels, is_number
from .margins import is_counting
from .scanner import Rows
from .sniff import Table

# What pandas, R, polars and spreadsheets call a column that was given no name.
_NO_NAME = re.compile(r"(v|x|var|column|col|f|c|field|unnamed)?\d{1,2}|")
_LIKE_WEIGHT = re.compile(r"w|wt|wgt|.*weight.*|gewicht|poids|peso|вес|权重|重み")
_PERSON = re.compile(r"(user|customer|reviewer|author|actor|person|member|student)(id)?")
_THING = re.compile(
    r"(item|movie|film|product|book|song|track|artist|business|paper|group|course|event)(id)?"
)


def remark_on_table(text: Text, table: Table, chosen: Columns, rows: Rows, options: Options) -> None:
    if rows.repeated_headers:
        text.notes.append(f"skipped the header where it was repeated, {rows.repeated_headers} in all")
    if rows.first_long_row is not None:
        text.notes.append(f"a quoted field on line {rows.first_long_row} runs on over the next lines")
    if chosen.weight is None and table.dictionary is None:
        _remark_on_unused_columns(text, table, chosen, rows, options)
    if chosen.is_guess:
        _doubt_ends(text, table, chosen, rows)
    if len(rows.labels) == 1 and options.format != "edgelist":
        _doubt_two_kinds(text, table, chosen, rows)
    _doubt_comments(text, table, rows)


def _remark_on_unused_columns(
    text: Text, table: Table, chosen: Columns, rows: Rows, options: Options
) -> None:
    names = table.names + [""] * (rows.most_fields - len(table.names))
    ends = (chosen.source, chosen.target)
    unused = [
        name for at, name in enumerate(names[:100]) if at not in ends and (at or (name and table.header))
    ]
    if chosen.is_guess and not any(names) and (suspicion := _what_long_rows_may_be(table)):
        text.doubt(
            f"read the first two fields of each row, though line {rows.widest_line} has {rows.most_fields}; "
            f'{suspicion}, and columns="0,1" silences this'
        )
    elif options.weight is False:
        if options.columns is None and "" in unused:
            text.notes.append("read the first two columns, and ignored the rest")
    elif like_weight := [name for name in unused if _LIKE_WEIGHT.fullmatch(plain(name))]:
        text.doubt(
            f"ignored the column {quoted(like_weight[0])}, since only one called weight holds weights; "
            f'weight="{like_weight[0][:60]}" reads it, and weight=False silences this'
        )
    elif options.columns is None and any(
        _NO_NAME.fullmatch(plain(name)) for name in names[max(ends) + 1 :][:1]
    ):
        doubt_third_column(text, rows.widest_line)
    elif named := [quoted(name) for name in unused if name][:20]:
        text.notes.append(f"no column is called weight; weight= can name one of {', '.join(named)}")


def _what_long_rows_may_be(table: Table) -> str | None:
    """For a table without a header, whose further fields are no plain column of weights or times."""
    if len({len(row.fields) for row in table.sample}) > 2:
        return 'format="adjlist" reads them as lists of neighbours, weight=True reads weights'
    thirds = [field for row in table.sample for field in row.fields[2:3]]
    if (
        not table.dialect.delimiter
        and any(field[:1].isalpha() for field in thirds)
        and not has_numeric_labels(table.sample)
    ):
        return "labels that hold blanks need quotes or a delimiter=, weights need weight=True"
    return None


def _doubt_ends(text: Text, table: Table, chosen: Columns, rows: Rows) -> None:
    """Speak up if the columns that were taken by position are unlike the ends of edges."""
    if table.header is not None and [plain(name) for name in table.names[:2]] == ["id", "label"]:
        text.doubt("this looks like a table of vertices and not of edges; columns= names the two ends")
    elif len(table.names) > 2 + table.index_columns + (chosen.weight is not None) and (
        reason := _other_columns_share(table, chosen) or _unlike_ends(table, chosen, rows)
    ):
        text.doubt(
            f"took the columns at {chosen.source} and {chosen.target} as the ends, but {reason}; "
            f'columns= chooses others, and columns="{chosen.source},{chosen.target}" silences this'
        )


def _unlike_ends(table: Table, chosen: Columns, rows: Rows) -> str | None:
    pairs = [row.fields[chosen.source : chosen.target + 1] for row in table.sample]
    pairs = [pair for pair in pairs if len(pair) > 1]
    # A path, whose every vertex leads to the next, also counts its rows.
    is_path = any(pair[-1] == following[0] for pair, following in pairwise(pairs[:3]))
    if len(pairs) >= (4 if table.header else 10) and is_counting([pair[0] for pair in pairs]) and not is_path:
        return "the first only counts the rows"
    if (
        len(pairs) >= 3
        and all(is_number(pair[-1]) and not float(pair[-1].replace(",", ".")).is_integer() for pair in pairs)
        and not any(is_number(pair[0]) and "." in pair[0] for pair in pairs)
    ):
        return "the second holds fractions"
    if (
        table.header is not None
        and len(rows.labels) == 1
        and len(rows.labels[0]) ** 2 <= min(rows.count + 1, 2500)
    ):
        return f"they hold only {len(rows.labels[0])} different labels"
    return None


def _other_columns_share(table: Table, chosen: Columns) -> str | None:
    """The two ends usually share labels. Those chosen may share none, while two other columns do."""
    width = min(len(table.names), 10)
    columns = [
        {field for row in table.sample for field in row.fields[at : at + 1] if field} for at in range(width)
    ]
    if max(chosen.source, chosen.target) >= width or columns[chosen.source] & columns[chosen.target]:
        return None
    # Small numbers coincide by chance, so they count only beside a first column that cannot be a label.
    is_time = all(re.match(r"\d{1,4}[-/.]\d\d?[-/.]\d|\d{10}", field) for field in columns[chosen.source])
    for first, second in combinations([at for at in range(width) if at != chosen.weight], 2):
        shared = [label for label in columns[first] & columns[second] if is_time or not is_number(label)]
        if len(shared) > 1 and 10 * len(shared) >= len(columns[first]):
            return f"they share no label, and those at {first} and {second} do"
    return None


def _doubt_two_kinds(text: Text, table: Table, chosen: Columns, rows: Rows) -> None:
    """User 7 and movie 7 are not one vertex."""
    names = [table.names[at] for at in (chosen.source, chosen.target) if at < len(table.names)]
    if all(any(kind.fullmatch(plain(name)) for name in names) for kind in (_PERSON, _THING)):
        is_source = np.zeros(len(rows.labels[0]), bool)
        is_source[rows.ids[0][::2]] = True
        if is_source[rows.ids[0][1::2]].any():
            text.doubt(
                f"an id that is under both {quoted(names[0])} and {quoted(names[1])} was read as one vertex; "
                'format="bipartite" keeps the two apart, and format="edgelist" silences this'
            )


def _doubt_comments(text: Text, table: Table, rows: Rows) -> None:
    labels = rows.labels[0].values
    if isinstance(labels, np.ndarray):
        return
    for line, comment in rows.doubtful_comments:
        for _, fields in _core.split_rows(comment, table.dialect._replace(comments=()), 1):
            if len(fields) != len(table.names):
                continue
            if not comment.startswith(PLAIN_COMMENTS):
                remedy = 'if such lines are edges, pass format="csv"'
            elif decode(fields[1]) in labels and decode(fields[0][2:]) not in labels:
                remedy = "if it is an edge, put its first field in double quotes"
            else:
                continue
            text.doubt(f"skipped line {line}, {quoted(comment)}, as a comment; {remedy}")
            return


def doubt_first_row(text: Text, table: Table, rows: Rows) -> None:
    """Speak up if the whole file casts doubt on whether its first row is a header."""
    labels = rows.labels[0].values
    if table.header is not None:
        if (
            table.header_is_guess
            and isinstance(labels, tuple)
            and any(name in labels for name in table.names[:2])
        ):
            text.doubt(
                f"{quoted(table.header)} was read as a header, but holds a label; "
                "if it is an edge, pass header=False"
            )
    elif rows.count >= 3 and not any(table.names) and (suspicion := _suspicion(table, rows)):
        source, target = (quoted(str(label)) for label in rows.labels[0].take(rows.ids[0][:2]))
        text.doubt(
            f"line {rows.line_of(0)} was read as an edge between {source} and {target}, "
            f"but may be {suspicion}; pass header=True or header=False"
        )


def _suspicion(table: Table, rows: Rows) -> str | None:
    """What else the first row may be."""
    labels, ids = rows.labels[0].values, rows.ids[0]
    source, target = rows.labels[0].take(ids[:2])

    def is_apart() -> bool:
        """Whether the first edge touches no other, though others do."""
        return bool(table.dialect.delimiter) and len(labels) < len(ids) and ids[2:].min() > 1

    if not isinstance(labels, np.ndarray):
        is_wordy = all(
            re.fullmatch(r"([^\W\d]\D{2,}|[^\W\x00-\u2fff]{2})\d?", str(label)) for label in (source, target)
        )
        return "a header" if is_wordy and is_apart() else None
    if (source, target, labels[0]) == (0, 1, 0) and rows.count >= 20 and is_apart():
        return "the numbers that pandas gives to columns without names"
    if (
        target == rows.count - 1
        and len(labels) > 3
        and 0 <= source - int(ids[2:].size and labels[ids[2:].max()]) <= 1
    ):
        return "the numbers of vertices and edges"
    return None
