"""The command `kplex`."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import click

from .._base.control import ProgressOption
from .._base.errors import check_time_limit, check_whole
from .._base.labels import Labels
from .._cliques.include import find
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
    help="How many members each may miss, itself included. 1 is for cliques.",
)
@click.option("--connected", is_flag=True, help="Allow only sets that are in one piece.")
@click.option(
    "--include",
    multiple=True,
    metavar="VERTEX",
    help="A vertex that must be a member. Repeat it, or use commas, for several.",
)
@time_limit_option()
@run_options
@report_options(plot=True)
def kplex(
    source: Source,
    k: int,
    connected: bool,
    include: tuple[str, ...],
    time_limit: float | None,
    threads: int | None,
    progress: ProgressOption,
    report: Report,
) -> None:
    """Find a largest k-plex or clique."""
    # A bad option is refused before a large file is read.
    check_whole("k", k, least=1)
    check_time_limit(time_limit)
    graph = source.graph()
    members = [label for text in include for label in _named(text, graph._labels)]
    options: dict[str, Any] = {"time_limit": time_limit, "threads": threads, "progress": progress}
    report(max_kplex(graph, k, connected=connected, include=members, **options))


def _named(text: str, labels: Labels) -> list[Any]:
    """The label that is printed as `text`, or else those between its commas."""
    if len(labels) and isinstance(labels[0], int):
        with suppress(ValueError):
            if find(labels, int(text)) is not None:
                return [int(text)]
    if whole := next(([label] for label in labels if str(label) == text), None):
        return whole
    parts = [part.strip() for part in text.split(",")]
    return [label for part in parts for label in _named(part, labels)] if len(parts) > 1 else [text]


COMMANDS = [kplex]
