"""The commands `communities` and `bound`."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import Any

import click

from .._base.numbers import Number
from .._data.partitions import read_partition
from .._modularity import solve
from .._modularity.partition import group_numbers
from .frame import (
    INPUT_PATH,
    Report,
    Source,
    command,
    graph_input,
    report_options,
    run_options,
    time_limit_option,
)


def _number(_context: click.Context, _option: click.Parameter, text: str) -> Number:
    try:
        return Fraction(text) if "/" in text else Decimal(text)
    except (ValueError, ArithmeticError):
        raise click.BadParameter(f"{text!r} is not a number such as 2, 0.5 or 3/2") from None


_resolution_option = click.option(
    "--resolution",
    default="1",
    show_default=True,
    metavar="NUMBER",
    callback=_number,
    help="Above 1 favours smaller communities, and below 1 larger ones.",
)


@command(example="communities --example karate")
@graph_input(costs=False)
@_resolution_option
@time_limit_option(10)
@click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=0,
    show_default=True,
    metavar="N",
    help="Seed of the search.",
)
@run_options
@report_options(plot=True)
def communities(source: Source, report: Report, **options: Any) -> None:
    """Find communities, with a proved gap to the best modularity."""
    report(solve.communities(source.graph(), **options))


@command(example="bound --example karate")
@graph_input(costs=False)
@click.option(
    "--partition",
    type=INPUT_PATH,
    metavar="FILE",
    help="Score this partition and print its gap: a vertex and its community on each line, "
    "or a community on each line, or JSON.",
)
@click.option(
    "--method",
    type=click.Choice(solve.METHODS),
    default="auto",
    show_default=True,
    help="auto is the tightest; the others give the triangle LP's bound.",
)
@_resolution_option
@time_limit_option(60)
@run_options
@report_options(plot=True)
def bound(source: Source, partition: str | None, report: Report, **options: Any) -> None:
    """Prove an upper bound on modularity, or judge a partition."""
    graph = source.graph()
    if partition is None:
        report(solve.modularity_bound(graph, **options))
    else:
        report(solve.judge(graph, read_partition(partition, graph._labels, group_numbers), **options))


COMMANDS = [communities, bound]
