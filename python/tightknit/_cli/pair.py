"""The command `pair`."""

from __future__ import annotations

import tightknit

from .._base.control import ProgressOption
from .._data.directed import directed_arcs
from .frame import Report, Source, command, graph_input, report_options, run_options


@command(example="pair payments.csv --verify")
@graph_input(costs=False)
@run_options
@report_options(plot=True)
def pair(source: Source, report: Report, threads: int | None, progress: ProgressOption) -> None:
    """Find the densest sources and targets, by direction."""
    arcs = (
        source.graph() if source.example else source.read(directed_arcs, threads=threads, progress=progress)
    )
    report(tightknit.densest_pair(arcs, threads=threads, progress=progress))


COMMANDS = [pair]
