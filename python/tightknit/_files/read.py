"""`read_graph`: from a source, through its format's reader, to a finished graph."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import partial
from numbers import Integral
from typing import Any

from .. import _core
from .._base.control import ProgressOption, running
from .._base.display import counted
from .._base.errors import InputError, check_choice
from .._base.numbers import scale
from .._data.graph import Graph, assemble
from .._objects.costs import costs_for
from . import adjacency_list, dimacs, document, edge_list, matrix, matrix_market, metis, pajek
from .detect import detect
from .edges import Edges, Options
from .source import Source, open_text
from .text import Text

_READERS: dict[str, Callable[[Text, Options], Edges]] = {
    "edgelist": edge_list.read,
    "csv": edge_list.read,
    "tsv": edge_list.read,
    "konect": edge_list.read,
    "bipartite": edge_list.read,
    "adjlist": adjacency_list.read,
    "sif": adjacency_list.read_sif,
    "matrix": matrix.read,
    "mtx": matrix_market.read,
    "metis": metis.read,
    "dimacs": dimacs.read,
    "pajek": pajek.read,
    "parquet": edge_list.read,
    "excel": edge_list.read,
    "gml": partial(document.read, format_name="gml"),
    "graphml": partial(document.read, format_name="graphml"),
    "gexf": partial(document.read, format_name="gexf"),
}


_OTHER_NAMES = {"matrixmarket": "mtx", "net": "pajek", "xlsx": "excel", "xls": "excel", "snap": "edgelist"}


def read_graph(
    source: Source,
    *,
    format: str | None = None,
    weight: Any = None,
    cost: Any = None,
    columns: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    duplicates: str = "merge",
    self_loops: str = "drop",
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Graph:
    """Read a graph from a path, an open file, or `"-"` for standard input.

    The file may be compressed (gzip, bzip2, xz) or in an archive (zip, tar), and a path may lead into an
    archive or a workbook, as `data.zip/edges.csv` and `data.xlsx/Sheet2` do. Whatever an option leaves open
    is worked out from the content; the graph's `notes` say what was guessed, merged and dropped.

    - `format`: `"edgelist"`, `"csv"`, `"tsv"`, `"konect"`, `"bipartite"`, `"adjlist"`, `"sif"`, `"matrix"`,
      `"mtx"`, `"metis"`, `"dimacs"`, `"pajek"`, `"gml"`, `"graphml"`, `"gexf"`, `"parquet"` or `"excel"`.
    - `weight`: `None` takes what the file calls weights, `False` ignores them, and `True` takes the third
      column. A name or a position picks a column or attribute, and a sequence gives one weight a row.
    - `cost`: a mapping from vertices to positive numbers, or the name of a vertex attribute. `"weight"`
      names the vertex weights of METIS and DIMACS.
    - `columns`: the two columns that hold the ends, by name or by position from 0.
    - `header`: whether the first row names the columns.
    - `delimiter`: what separates fields; `" "` stands for any run of blanks.
    - `decimal`: `"."` or `","`. The other mark may then set thousands apart.
    - `encoding`: any that Python knows.
    - `duplicates`, `self_loops`: as for `Graph`.

    A file that is malformed, cut off or ambiguous raises `InputError`, which names the line and the option
    that mends it.

    >>> import io
    >>> import tightknit as tk
    >>> graph = tk.read_graph(io.StringIO("Source;Target;Weight\\nAnn;Bo;0,5\\nBo;Cy;2\\n"))
    >>> graph, graph.vertices
    (<Graph: 3 vertices, 2 weighted edges>, ('Ann', 'Bo', 'Cy'))
    """
    check_options(format, header, decimal, duplicates, self_loops)
    format = format and _usual_name(format)
    is_listed = not (weight is None or isinstance(weight, str | Integral))
    attribute = "weight" if cost is True else cost if isinstance(cost, str) else None
    options = Options(format, False if is_listed else weight, attribute, columns, header, delimiter, decimal)
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        edges = _READERS[_format_of(text, options)](text, options)
        if is_listed:
            edges.weights = _listed_weights(weight, edges)
        if edges.costs is None:
            edges.costs, notes = costs_for(edges.labels, attribute or cost)
            text.notes += notes
        graph = assemble(
            edges.labels,
            edges.ends,
            edges.weights,
            edges.costs,
            duplicates=duplicates,
            self_loops=self_loops,
            notes=dict.fromkeys(text.notes),
            place=lambda row: f"line {edges.line_of(row)}",
            threads=threads,
        )
    text.issue_warnings()
    return graph


def check_options(format: object, header: object, decimal: object, duplicates: str, self_loops: str) -> None:
    if format is not None:
        check_choice("format", _usual_name(format), _READERS)
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    if not (header is None or isinstance(header, bool)):
        raise InputError(f"header must be None, True or False, not {header!r}")
    check_choice("duplicates", duplicates, ("merge", "sum", "max"))
    check_choice("self_loops", self_loops, ("drop", "keep"))


def _usual_name(format: object) -> str:
    name = re.sub(r"[-_. ]", "", str(format)).lower()
    return _OTHER_NAMES.get(name, name if name in _READERS else str(format))


def _format_of(text: Text, options: Options) -> str:
    if options.format in ("parquet", "excel") and options.format != text.binary_format:
        raise InputError(f"this is not in the format {options.format}, or is cut off; check format=")
    if options.format == "bipartite" and detect(text, options) == "mtx":
        return "mtx"
    return options.format or detect(text, options)


def _listed_weights(weights: Any, edges: Edges) -> _core.Numbers:
    if not isinstance(weights, Iterable):
        raise InputError(f"weight must be None, True, False, a column or a sequence, not {weights!r}")
    listed, count = list(weights), len(edges.ends) // 2
    if len(listed) != count:
        raise InputError(f"weight= has {counted(len(listed), 'number')} for {counted(count, 'row')}")
    return scale(listed, "weight", lambda row: f"line {edges.line_of(row)}")
