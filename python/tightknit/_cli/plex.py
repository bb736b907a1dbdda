"""The command `kplex`."""

from __future__ import annotations

import click

from .._base.control import ProgressOption
from .._base.errors import check_time_limit, check_whole
from .._cliques.largest import max_kplex
from .frame import Report, Source, command, graph_input, report_options, run_options, time_limit_option


@command(example="kplex --example karate -k 2 --verify")
@graph_input(weights=False)
@click.option(
    "-k",
    "--k",
    type=int,
    required=True,
    metavar="K",
    help="How many members each may miss, itself included. 1 gives a largest clique.",
)
@time_limit_option()
@run_options
@report_options(plot=True)
def kplex(
    source: Source,
    k: int,
    time_limit: float | None,
    threads: int | None,
    progress: ProgressOption,
    report: Report,
) -> None:
    """Find a largest k-plex or clique."""
    # A bad option is refused before a large file is read.
    check_whole("k", k, least=1)
    check_time_limit(time_limit)
    report(max_kplex(source.graph(), k, time_limit=time_limit, threads=threads, progress=progress))


COMMANDS = [kplex]
