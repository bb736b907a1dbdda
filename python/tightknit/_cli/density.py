"""The commands `decompose` and `densest`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import click

import tightknit

from .._base.control import ProgressOption
from .._density.solve import DECOMPOSE_METHODS, DENSEST_METHODS
from .._results.result import Result
from .frame import Report, Source, command, graph_input, report_options, run_options
from .frame.options import Decorator, bundle

_NOT_FOR_SETS = ("duplicates", "self_loops")


@dataclass(frozen=True)
class _Job:
    """The options that say what is counted as mass, and how the answer is found."""

    method: str | None
    sets: bool
    multiset: bool
    cliques: int | None
    max_edges: int | None

    def run(self, source: Source, in_memory: Callable[..., Result], in_engine: str, **run: Any) -> Result:
        if self.max_edges is None:
            data = self._data(source, **run)
            options: dict[str, Any] = {} if self.method is None else {"method": self.method}
            if self.cliques and in_memory is tightknit.densest:
                options["cliques"] = self.cliques
            elif self.cliques:
                data = tightknit.clique_system(data, self.cliques, **run)
            return in_memory(data, **options, **run)
        clashes: dict[str, object] = {"method": self.method, "sets": self.sets, "multiset": self.multiset}
        clashes |= {"cliques": self.cliques, "example": source.example, "cost": "cost" in source.options}
        _refuse("--max-edges", [name for name, value in clashes.items() if value])
        if source.path == "-":
            raise click.UsageError("--max-edges needs a FILE, since standard input cannot be read twice.")
        solve: Callable[..., Result] = getattr(tightknit.scale, in_engine)
        return solve(source.path, max_edges=self.max_edges, **source.options, **run)

    def _data(self, source: Source, **run: Any) -> tightknit.Graph | tightknit.SetSystem:
        if self.sets or self.multiset:
            _refuse("--sets", ["cliques"] if self.cliques else [])
            _refuse("--sets", [name for name in _NOT_FOR_SETS if name in source.options])
            return source.read(tightknit.read_sets, multiset=self.multiset, **run)
        if self.cliques is None:
            return source.graph()
        # Cliques ignore weights, and so must not fail on them.
        _refuse("--cliques", ["weight"] if source.options.get("weight", False) is not False else [])
        return Source(source.path, source.example, source.options | {"weight": False}).graph()


def _refuse(option: str, others: Sequence[str]) -> None:
    if others:
        raise click.UsageError(f"--{others[0].replace('_', '-')} cannot be given with {option}.")


def _job_options(methods: Sequence[str], method_help: str) -> Decorator:
    options: dict[str, Decorator] = {
        "method": click.option(
            "--method",
            type=click.Choice(methods),
            metavar="NAME",
            help=f"{method_help}  [default: {methods[0]}]",
        ),
        "sets": click.option("--sets", is_flag=True, help="FILE holds sets, such as baskets, and not edges."),
        "multiset": click.option(
            "--multiset", is_flag=True, help="As --sets, and each repeat of a member is a vertex of its own."
        ),
        "cliques": click.option(
            "--cliques",
            type=click.IntRange(min=1),
            metavar="K",
            help="Count the graph's K-cliques in place of its edges; 3 counts triangles.",
        ),
        "max_edges": click.option(
            "--max-edges",
            type=click.IntRange(min=1),
            metavar="N",
            help="Hold at most this many edges in memory: DuckDB first shrinks FILE to its densest part.",
        ),
    }
    return bundle("job", _Job, options)


@command(example="decompose edges.txt --verify --output layers.csv")
@graph_input()
@_job_options(DECOMPOSE_METHODS, "exact, or greedy for the linear-time approximation.")
@run_options
@report_options(plot=True)
def decompose(
    source: Source, job: _Job, report: Report, threads: int | None, progress: ProgressOption
) -> None:
    """Divide the vertices into layers of falling density."""
    report(job.run(source, tightknit.decompose, "top_layers", threads=threads, progress=progress))


@command(example="densest edges.txt --cliques 3")
@graph_input()
@_job_options(DENSEST_METHODS, "auto, approximate_binary, binary or newton. All give the same set.")
@run_options
@report_options()
def densest(source: Source, job: _Job, report: Report, threads: int | None, progress: ProgressOption) -> None:
    """Find the set of vertices with the most edges for its size."""
    report(job.run(source, tightknit.densest, "densest", threads=threads, progress=progress))


COMMANDS = [decompose, densest]
