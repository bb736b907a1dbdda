"""The command `groups`."""

from __future__ import annotations

import click

import tightknit

from .._base.control import ProgressOption
from .frame import Report, Source, command, graph_input, report_options, run_options
from .mass import Mass, mass_options


def _top(_context: click.Context, _option: click.Parameter, text: str) -> int | None:
    if text.lower() in ("all", "none"):
        return None
    if not (text.isascii() and text.isdigit() and text.strip("0")):
        raise click.BadParameter(f"give a whole number from 1, or all, not {text!r}.")
    return int(text.lstrip("0")[:100])


@command(example="groups reviews.csv --bipartite --discount-hubs --top 5")
@graph_input()
@click.option(
    "--top", default="10", show_default=True, metavar="N", callback=_top, help="How many groups, or all."
)
@mass_options
@run_options
@report_options(plot=True)
def groups(
    source: Source, top: int | None, mass: Mass, report: Report, threads: int | None, progress: ProgressOption
) -> None:
    """Find several dense groups that share no vertex, densest first."""
    data = mass.data(source, threads=threads, progress=progress)
    report(tightknit.dense_groups(data, top=top, threads=threads, progress=progress))


COMMANDS = [groups]
