"""The commands `decompose` and `densest`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import click

import tightknit

from .._base.control import ProgressOption
from .._base.errors import check_time_limit, check_whole
from .._density.solve import DECOMPOSE_METHODS, DENSEST_METHODS
from .._results.result import Result
from .frame import Report, Source, command, graph_input, report_options, run_options
from .frame.options import Decorator, bundle
from .mass import Mass, mass_options, refuse


@dataclass(frozen=True)
class _Job:
    """The options that say how the answer is found."""

    method: str | None
    max_edges: int | None

    def run(
        self, source: Source, mass: Mass, in_memory: Callable[..., Result], in_engine: str, **run: Any
    ) -> Result:
        if self.max_edges is None:
            options: dict[str, Any] = {} if self.method is None else {"method": self.method}
            if mass.cliques and in_memory is tightknit.densest:
                return in_memory(mass.read(source, **run), cliques=mass.cliques, **options, **run)
            return in_memory(mass.data(source, **run), **options, **run)
        refuse("--max-edges", method=self.method, **asdict(mass), example=source.example)
        refuse(
            "--max-edges", **{name: name in source.options for name in ("cost", "bipartite", "min_weight")}
        )
        if source.path == "-":
            raise click.UsageError("--max-edges needs a FILE, since standard input cannot be read twice.")
        solve: Callable[..., Result] = getattr(tightknit.scale, in_engine)
        return solve(source.path, max_edges=self.max_edges, **source.options, **run)


@dataclass(frozen=True)
class _Size:
    """The options that ask for a set of a given size."""

    size: int | None
    connected: bool
    time_limit: float | None

    def __post_init__(self) -> None:
        # A bad option is refused before a large file is read.
        check_time_limit(self.time_limit)
        if self.size is not None:
            check_whole("size", self.size, least=1)
        elif self.connected or self.time_limit is not None:
            raise click.UsageError(f"{'--connected' if self.connected else '--time-limit'} needs --size.")

    def run(self, size: int, source: Source, mass: Mass, job: _Job, **run: Any) -> Result:
        refuse("--size", **asdict(job), sets=mass.sets, multiset=mass.multiset, cliques=mass.cliques)
        limit: dict[str, Any] = {} if self.time_limit is None else {"time_limit": self.time_limit}
        graph = mass.data(source, **run)
        return tightknit.densest_of_size(graph, size, connected=self.connected, **limit, **run)


def _job_options(methods: Sequence[str], method_help: str) -> Decorator:
    options: dict[str, Decorator] = {
        "method": click.option(
            "--method",
            type=click.Choice(methods),
            metavar="NAME",
            help=f"{method_help}  [default: {methods[0]}]",
        ),
        "max_edges": click.option(
            "--max-edges",
            type=click.IntRange(min=1),
            metavar="N",
            help="Hold at most this many edges in memory: DuckDB first shrinks FILE to its densest part.",
        ),
    }
    return bundle("job", _Job, options)


_SIZE_OPTIONS: dict[str, Decorator] = {
    "size": click.option(
        "--size", type=int, metavar="N", help="Find exactly N vertices, with the most edges."
    ),
    "connected": click.option("--connected", is_flag=True, help="Allow only sets that are in one piece."),
    "time_limit": click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="Stop after this long, with the best result so far and a true bound.  [default: 10]",
    ),
}


@command(example="decompose edges.txt --verify --output layers.csv")
@graph_input()
@mass_options
@_job_options(DECOMPOSE_METHODS, "exact, or greedy for the linear-time approximation.")
@run_options
@report_options(plot=True)
def decompose(
    source: Source, mass: Mass, job: _Job, report: Report, threads: int | None, progress: ProgressOption
) -> None:
    """Divide the vertices into layers of falling density."""
    report(job.run(source, mass, tightknit.decompose, "top_layers", threads=threads, progress=progress))


@command(example="densest edges.txt --cliques 3")
@graph_input()
@bundle("sized", _Size, _SIZE_OPTIONS)
@mass_options
@_job_options(DENSEST_METHODS, "auto, approximate_binary, binary or newton. All give the same set.")
@run_options
@report_options(plot=True)
def densest(source: Source, sized: _Size, mass: Mass, job: _Job, report: Report, **run: Any) -> None:
    """Find the set of vertices with the most edges for its size."""
    if sized.size is None:
        report(job.run(source, mass, tightknit.densest, "densest", **run))
    else:
        report(sized.run(sized.size, source, mass, job, **run))


COMMANDS = [decompose, densest]
