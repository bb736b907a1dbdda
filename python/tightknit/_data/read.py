"""`read_graph` and `read_sets`: from a file to a finished graph or set system."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from .._base.control import ProgressOption, running
from .._files.read_sets import read_set_file
from .._files.source import Source, open_text
from .._objects.dispatch import with_set_options
from .._objects.rows import is_listed
from .._tables.options import Options
from .graph import Graph, graph_from_file
from .rules import Rules
from .set_system import SetSystem, from_rows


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
    bipartite: bool = False,
    min_weight: Any = None,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> Graph:
    """Read a graph from a path, an open file, or `"-"` for standard input.

    The file may be compressed (gzip, bzip2, xz) or in an archive (zip, tar), and a path may lead into an
    archive or a workbook, as `data.zip/edges.csv` and `data.xlsx/Sheet2` do. Whatever an option leaves open
    is worked out from the content; the graph's `notes` say what was guessed, merged and dropped.

    - `format`: `"edgelist"`, `"csv"`, `"tsv"`, `"konect"`, `"bipartite"`, `"adjlist"`, `"sif"`, `"matrix"`,
      `"mtx"`, `"metis"`, `"dimacs"`, `"pajek"`, `"gml"`, `"graphml"`, `"gexf"`, `"json"`, `"dot"`, `"gdf"`,
      `"dl"`, `"parquet"` or `"excel"`.
    - `weight`: `None` takes what the file calls weights, `False` ignores them, and `True` takes the third
      column. A name or a position picks a column or attribute, and a sequence gives one weight a row.
    - `cost`: a mapping from vertices to positive numbers, or the name of a vertex attribute. `"weight"`
      names the vertex weights of METIS and DIMACS.
    - `columns`: the two columns that hold the ends, by name or by position from 0.
    - `header`: whether the first row names the columns.
    - `delimiter`: what separates fields; `" "` stands for any run of blanks.
    - `decimal`: `"."` or `","`. The other mark may then set thousands apart.
    - `encoding`: any that Python knows.
    - `duplicates`, `self_loops`, `bipartite`, `min_weight`: as for `Graph`.

    A file that is malformed, cut off or ambiguous raises `InputError`, which names the line and the option
    that mends it.

    >>> import io
    >>> import tightknit as tk
    >>> graph = tk.read_graph(io.StringIO("Source;Target;Weight\\nAnn;Bo;0,5\\nBo;Cy;2\\n"))
    >>> graph, graph.vertices
    (<Graph: 3 vertices, 2 weighted edges>, ('Ann', 'Bo', 'Cy'))
    """
    rules = Rules(duplicates, self_loops, bipartite, min_weight)
    layout = {"format": format, "header": header, "delimiter": delimiter, "decimal": decimal}
    return graph_from_file(
        source, rules, weight, cost, encoding, threads, progress, columns=columns, **layout
    )


def read_sets(
    source: Source,
    *,
    format: str | None = None,
    weight: Any = None,
    cost: Any = None,
    vertices: Iterable[Hashable] | None = None,
    columns: Any = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    multiset: bool = False,
    threads: int | None = None,
    progress: ProgressOption = None,
) -> SetSystem:
    """Read a set system from a path, an open file or `"-"`, which may be compressed or in an archive.

    `format` is detected unless it is given: `"lines"` has one set a line, `"long"` a row (set, member) for
    each member, and `"edgelist"` a pair a row; the others are `"wide"`, `"onehot"`, `"lists"`, `"gmt"`,
    `"hmetis"` and `"hif"`. `columns` picks the set and the member in a long table, or the one column that
    lists members. `weight`, `cost`, `vertices` and `multiset` are as for `SetSystem`, and the other options
    as for `read_graph`. The result's `notes` say what was guessed.

    >>> import io, tightknit as tk
    >>> tk.read_sets(io.StringIO("tea, milk\\ntea, milk, brown sugar\\n")).vertices
    ('tea', 'milk', 'brown sugar')
    """
    cost = "weight" if cost is True else cost
    where, attribute = False if is_listed(weight) else weight, cost if isinstance(cost, str) else None
    options = Options(format, where, attribute, columns, header, delimiter, decimal)
    with running(threads, progress) as control, open_text(source, encoding, control) as text:
        sets = with_set_options(read_set_file(text, options), weight, vertices, multiset)
        return from_rows(sets, cost, multiset, text.path)
