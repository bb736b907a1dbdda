"""The commands `cliques`, `polish` and `clusters`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from typing import Any

import click
from click.core import ParameterSource

from .._base.control import ProgressOption
from .._base.display import counted, json_labels, printable
from .._cliques.listing import check_plex_sizes, count_maximal_kplexes, plex_batches
from .._polish import solve as _polish
from .frame import Report, Source, command, graph_input, report_options, run_options, write_rows
from .frame.options import Callback, Decorator


def _min_size_option(default: int, shown: str = "") -> Decorator:
    return click.option(
        "--min-size",
        type=click.IntRange(min=0),
        default=default,
        metavar="N",
        help=f"Leave out those with fewer vertices.  [default: {shown or default}]",
    )


def _polishing_options(callback: Callback) -> Callback:
    measure = click.option(
        "--measure",
        default="jaccard",
        metavar="NAME",
        help="How to compare neighbourhoods: jaccard, cosine, overlap or common.  [default: jaccard]",
    )
    threshold = click.option(
        "--threshold",
        default="auto",
        metavar="T",
        help="Join pairs that reach this: a ratio such as 0.4 or 2/5, or a count for common.  [default: "
        + ", ".join(f"{value} for {name}" for name, value in _polish.THRESHOLDS.items())
        + "]",
    )
    max_rounds = click.option(
        "--max-rounds",
        type=click.IntRange(min=0),
        default=_polish.MAX_ROUNDS,
        metavar="N",
        help=f"Stop after this many rounds.  [default: {_polish.MAX_ROUNDS}]",
    )
    max_edges = click.option(
        "--max-edges",
        type=click.IntRange(min=0),
        default=_polish.MAX_EDGES,
        metavar="N",
        help=f"Fail if a round gives more edges.  [default: {_polish.MAX_EDGES}]",
    )
    decorated: Callback = measure(threshold(max_rounds(max_edges(callback))))
    return decorated


@command(example="cliques --example karate --min-size 4")
@graph_input(weights=False)
@click.option(
    "-k",
    "--k",
    type=int,
    default=1,
    metavar="K",
    help="How many members each may miss, itself included. 1 is for cliques.  [default: 1]",
)
@_min_size_option(1, "2K - 1")
@click.option("--count", is_flag=True, help="Count them and do not list them.")
@run_options
@report_options(verify=False)
def cliques(
    source: Source,
    k: int,
    min_size: int,
    count: bool,
    threads: int | None,
    progress: ProgressOption,
    report: Report,
) -> None:
    """List the maximal cliques or k-plexes, as they are found."""
    if count and report.output is not None:
        raise click.UsageError("Give --count or --output, not both.")
    is_default = click.get_current_context().get_parameter_source("min_size") is ParameterSource.DEFAULT
    # No clique is empty, so for cliques 0 means 1.
    k, min_size = check_plex_sizes(k, None if is_default or (k, min_size) == (1, 0) else min_size)
    graph = source.graph()
    if count:
        total = count_maximal_kplexes(graph, k, min_size=min_size, threads=threads, progress=progress)
    elif report.output is None:
        # A bar would be mixed into the lines on a terminal.
        batches = plex_batches(graph, k, min_size, threads, False if sys.stdout.isatty() else progress)
        return _print_json(batches) if report.as_json else _print_lines(batches)
    else:
        total = _write(plex_batches(graph, k, min_size, threads, progress), report.output)
    if report.as_json:
        click.echo(json.dumps({"count": total}))
    elif report.output != "-":
        kind = ["maximal clique"] if k == 1 else [f"maximal {k}-plex", f"maximal {k}-plexes"]
        click.echo(total if count else f"Wrote {counted(total, *kind)}.")


@command(example="polish --example les_miserables")
@graph_input(weights=False)
@_polishing_options
@run_options
@report_options(plot=True)
def polish(source: Source, report: Report, **options: Any) -> None:
    """Join vertices with like neighbours, and part the rest."""
    _polish.check_threshold(options["measure"], options["threshold"])
    report(_polish.polish(source.graph(), **options))


@command(example="clusters --example les_miserables")
@graph_input(weights=False)
@_polishing_options
@_min_size_option(3)
@run_options
@report_options(plot=True)
def clusters(source: Source, report: Report, **options: Any) -> None:
    """Find many small, overlapping clusters by polishing."""
    _polish.check_threshold(options["measure"], options["threshold"])
    report(_polish.micro_clusters(source.graph(), **options))


_Batches = Iterable[list[tuple[Any, ...]]]


class _Texts(dict[Any, str]):
    """Each label as it is printed, worked out once."""

    def __missing__(self, label: Any) -> str:
        return self.setdefault(label, printable(str(label)))


def _print_lines(batches: _Batches) -> None:
    text = _Texts().__getitem__
    for batch in batches:
        click.echo("\n".join(["\t".join(map(text, clique)) for clique in batch]))


def _print_json(batches: _Batches) -> None:
    total = 0
    click.echo('{"cliques": [', nl=False)
    for batch in batches:
        listed = json.dumps([json_labels(clique) for clique in batch])
        click.echo((", " if total else "") + listed[1:-1], nl=False)
        total += len(batch)
    click.echo(f'], "count": {total}}}')


def _write(batches: _Batches, path: str) -> int:
    """Write a row a membership, and return the number of cliques."""
    total = 0

    def rows() -> Iterable[tuple[int, Any]]:
        nonlocal total
        for batch in batches:
            yield from ((number, label) for number, clique in enumerate(batch, total) for label in clique)
            total += len(batch)

    write_rows(path, ["clique", "vertex"], rows())
    return total


COMMANDS = [cliques, polish, clusters]
