"""Tells the format of a file, by its content first and by its name second."""

from __future__ import annotations

import re

from .._base.errors import InputError
from .._tables.options import Options
from .cursor import Text
from .formats.adjacency_list import after_colons
from .formats.matrix_market import BANNER
from .formats.metis import is_metis

_OPENING_BYTES = 1 << 14
_METIS_SUFFIXES = (".graph", ".metis", ".mgraph", ".chaco")

# Blanks and comments. The lookahead takes the run whole, so that a failure is not tried again in parts.
_DOT_GAP = rb"(?:\s|(?://|#)[^\r\n]*[\r\n]|/\*(?:(?!\*/).)*\*/)*(?!\s)"

# Patterns are matched from the first line that is neither blank nor a comment.
_OPENINGS = {
    "pajek": rb"(?i)(/\*[^\r\n]*[\r\n]+)*\*(vertices\s+\d|network\b)",
    "gml": rb'(?i)((?!graph\b)[a-z]\w*\s+("[^"]*"|[-\d.]+)\s+){0,20}graph\s*\[',
    "dot": rb'(?is)%s(strict\s+)?(di)?graph\b%s("([^"\\]|\\.)*"|[^\s{},;"/#]+)?%s\{' % ((_DOT_GAP,) * 3),
    "gdf": rb"(?i)(node|edge)def>",
    "dl": rb"(?i)dl[\s,]+(n[rcm]?\s*=|format\s*=|(n[rcm]?\s+\d+[\s,]+)+(format|labels|data:)|labels[\s:])",
    "json": rb'\{\s*"([^"\\]|\\.)*"\s*:|\[\s*(\{\s*["}]|\[\s*("|-?\d+(\.\d+)?\s*,))',
}
# With these names, less is enough: the start of a file that is cut off, or that opens at length.
_BY_SUFFIX = {
    (".gml",): ("gml", rb"(?is)\Z|creator\b|graph\b|version\b|.*\["),
    (".graphml",): ("graphml", rb"\Z|<"),
    (".gexf",): ("gexf", rb"\Z|<"),
    (".net", ".paj", ".pajek"): ("pajek", rb"\Z|\*"),
    (".mtx", ".mm"): ("mtx", rb"\Z"),
    (".col", ".clq", ".dimacs", ".gr"): (
        "dimacs",
        rb"\Z|p\s+[a-z]|(c(?:[ \t][^\r\n]*)?([\r\n]+|\Z))+(p|\Z)",
    ),
    _METIS_SUFFIXES: ("metis", rb"\Z"),
    (".dot", ".gv"): ("dot", rb"(?i)\Z|/[/*]|strict\b|(di)?graph\b"),
    (".gdf",): ("gdf", rb"\Z"),
    (".dl",): ("dl", rb"(?i)\Z|dl\b"),
    (".json", ".jsonl", ".ndjson", ".cyjs", ".cx", ".cx2"): ("json", rb"\Z|[\[{]"),
    (".adjlist",): ("adjlist", rb""),
    (".sif",): ("sif", rb""),
}
# What is not an edge list, though it could be misread as one.
_FOREIGN = {
    "a web page, and not the file that it may link to": rb"(?i)<!doctype html|<html",
    "XML, but neither GraphML nor GEXF": rb"<\?xml|<!--|<[\w.-]+(\s[^<>]*)?>\s*<[/\w]",
    "a Git LFS pointer, for which `git lfs pull` fetches the file": rb"version https://git-lfs",
    "printed tuples or lists, which Graph(...) takes in Python": (
        rb"[\[(]*\([^(),\r\n]+,[^()\r\n]+\)( \(|[,\])\r\n]|\Z)|\[\d+, ?\d+[^\]\r\n]*\],?[\r\n]"
    ),
    "lists inside lists, which Graph(...) takes in Python": rb"\[\s*[\[{]",
    "a printed dictionary, which json.dump would write as JSON": rb"\{\s*('[^']*'|-?\d+|\([^()]*\)): ",
    "Tulip": rb"\(tlp\s",
    "LEDA": rb"LEDA\.GRAPH",
    "Netdraw VNA": rb"(?i)\*(node|tie) data",
    "a PDF document": rb"\d+ 0 obj\b",
    "a list of labelled graphs, with t, v and e lines": rb"t [#\d][ \d]*[\r\n]+v \d+ ",
    "a web server's message": rb"[45]\d\d:? (Not Found|Forbidden|Unauthorized|Too Many Requests)\s*\Z",
    "graph6 or sparse6": rb">>(graph|sparse)6<<",
}
_FOREIGN_SUFFIXES = {
    ".tgf": "Trivial Graph Format",
    ".lgl": "LGL",
    ".gmt": "a list of gene sets, which read_sets reads",
    ".hgr": "a hypergraph, which read_sets reads",
}


def detect(text: Text, options: Options) -> str:
    """The name of a format, or "table" for rows whose meaning is still open."""
    head, is_whole = text.head()
    if text.binary_format is not None:
        return "table"
    opening = _past_comments(head if is_whole or head else text.start(_OPENING_BYTES))
    if stated := _stated_format(head, opening):
        return stated
    # Options that only a table has say that this is one.
    if options.columns is not None or options.header is not None or options.delimiter is not None:
        return "table"
    for suffixes, (name, pattern) in _BY_SUFFIX.items():
        if text.suffix in suffixes and re.match(pattern, opening):
            return name
    _refuse_foreign(opening, text.suffix)
    # networkx heads its adjacency lists, and nothing else, with the time.
    if re.search(rb"(?m)^# GMT \w{3} \w{3} .*\r?\n#", head[:2000]):
        if re.search(rb"(?m) \{(\}|'.*\})\r?$", opening):
            raise InputError("networkx's multiline adjacency lists cannot be read; use write_edgelist")
        return "adjlist"
    if len({len(each.split()) for each in after_colons(head)}) > 1:
        text.notes.append("read each row as a vertex, a colon and its neighbours")
        return "adjlist"
    rows = [re.split(rb"[\s,;]+", line.strip()) for line in opening.splitlines()[:3]]
    if is_whole and len(rows) == 2 and len(rows[0]) == len(rows[1]) > 6 and all(map(bytes.isdigit, rows[0])):
        raise InputError(
            "these two long rows may hold an edge in each column; write a row for each edge, or pass "
            'format="edgelist" or format="adjlist"'
        )
    if _opens_with_sizes(opening, is_named_so=text.suffix == ".mtx"):
        return "mtx"
    if re.match(rb"\d+[ \t]+\d", opening) and is_metis(head, is_whole, text.suffix in _METIS_SUFFIXES):
        text.notes.append('read the file as METIS; format="edgelist" reads it as a row an edge')
        return "metis"
    return "table"


def _past_comments(head: bytes) -> bytes:
    first = re.search(rb"(?:\A|[\r\n])[ \t]*([^#%\s])", head)
    return head[first.start(1) : first.start(1) + _OPENING_BYTES] if first else b""


def _stated_format(head: bytes, opening: bytes) -> str | None:
    """The format, if the file opens as only one of them does."""
    if BANNER.match(head):
        return "mtx"
    if opening.startswith(b"<") and (root := re.search(rb"<(?:\w+:)?(graphml|gexf)[\s>/]", opening)):
        return root[1].decode()
    first = re.search(rb"(?:\A|[\r\n])[ \t]*([^cC#%\s][^\r\n]{0,200})", head)
    if first and re.fullmatch(rb"(?i)p\s+[a-z]{2,}\s+\d+\s+\d+(\s+\d+)?\s*", first[1]):
        return "dimacs"
    return next((name for name, pattern in _OPENINGS.items() if re.match(pattern, opening)), None)


def _refuse_foreign(opening: bytes, suffix: str) -> None:
    kinds = (kind for kind, pattern in _FOREIGN.items() if re.match(pattern, opening))
    if kind := next(kinds, _FOREIGN_SUFFIXES.get(suffix)):
        raise InputError(f'this cannot be read: it is {kind}. If it is an edge list, pass format="edgelist"')


def _opens_with_sizes(opening: bytes, is_named_so: bool) -> bool:
    """Whether the first row is the size line of a Matrix Market file that has lost its banner."""
    rows = [line.split() for line in opening.splitlines()[:100] if line.strip()]
    if not rows or len(rows[0]) != 3 or not all(field.isdigit() for field in rows[0]):
        return False
    is_square = rows[0][0] == rows[0][1]
    has_pairs = all(len(row) == 2 for row in rows[1:-1] or rows[1:])
    if is_named_so:
        return is_square or has_pairs
    is_flags = rows[0][2] in (b"0", b"1", b"10", b"11")  # As in METIS.
    return is_square and has_pairs and len(rows) > 1 and not is_flags
