"""The commands `maxflow` and `meancut`."""

from __future__ import annotations

from typing import Any

import click

from .._base.control import ProgressOption
from .._data.bounded_arcs import ArcTable, read_arcs
from .._flow import max_flow
from .._flow.mean_cut import find_mean_cut
from .._tables.readings.arcs import CAPACITY, LOWER, UPPER
from .frame import Report, Source, command, file_input, report_options, run_options

_LAYOUT = ("format", "columns", "header", "delimiter", "decimal", "encoding")


@command(example="maxflow pipes.txt --source 0 --sink 3")
@file_input(*_LAYOUT)
@click.option(
    "-s", "--source", "start", metavar="VERTEX", help="Where the flow starts.  [default: a DIMACS file's]"
)
@click.option(
    "-t", "--sink", "end", metavar="VERTEX", help="Where the flow ends.  [default: a DIMACS file's]"
)
@run_options
@report_options()
def maxflow(
    source: Source,
    start: str | None,
    end: str | None,
    threads: int | None,
    progress: ProgressOption,
    report: Report,
) -> None:
    """Find a maximum flow on rows of tail, head and capacity."""
    arcs = source.read(read_arcs, bounds=[CAPACITY], threads=threads, progress=progress)
    report(max_flow(arcs, _label(start, arcs), _label(end, arcs), threads=threads, progress=progress))


@command(example="meancut bounds.txt")
@file_input(*_LAYOUT)
@run_options
@report_options()
def meancut(source: Source, threads: int | None, progress: ProgressOption, report: Report) -> None:
    """Find a maximum mean cut on rows of tail, head and two bounds."""
    arcs = source.read(read_arcs, bounds=[LOWER, UPPER], threads=threads, progress=progress)
    report(find_mean_cut(arcs, threads, progress))


def _label(text: str | None, arcs: ArcTable) -> Any:
    """A file's labels are all integers or all text."""
    if text is None or not arcs.labels or isinstance(arcs.labels[0], str):
        return text
    try:
        return int(text)
    except ValueError:
        return text


COMMANDS = [maxflow, meancut]
