"""The command `info`: what a file holds, and how it was read."""

from __future__ import annotations

import json
from fractions import Fraction
from typing import Any

import click
import numpy as np

from .. import _core
from .._base.display import counted, fraction_text, number_text, printable, short_labels
from .._data.graph import Graph
from .._data.read import read_sets
from .._data.set_system import SetSystem
from .frame import Report, Source, command, graph_input, report_options, run_options, with_flags


@command(example="info edges.csv")
@graph_input()
@click.option("--sets", is_flag=True, help="FILE holds sets, such as baskets, and not edges.")
@run_options
@report_options(output=False, verify=False)
def info(source: Source, sets: bool, report: Report, **run: Any) -> None:
    """Say what a file holds, and how it was read."""
    for name in (
        {"duplicates", "self_loops", "bipartite", "min_weight"} & source.options.keys() if sets else ()
    ):
        raise click.UsageError(f"--{name.replace('_', '-')} cannot be given with --sets.")
    data = source.read(read_sets, notes=False, **run) if sets else source.graph(notes=False)
    facts = _facts(data)
    click.echo(json.dumps(facts, default=fraction_text) if report.as_json else _summary(data, facts))


def _facts(graph: Graph | SetSystem) -> dict[str, Any]:
    degrees: Any
    if isinstance(graph, Graph):
        degrees, count, counts = graph._native.degrees(), graph.num_edges, {"num_edges": graph.num_edges}
    else:
        degrees, count = np.bincount(graph._native.members(), minlength=graph.num_vertices), graph.num_sets
        counts = {"num_sets": count, "largest_set": int(np.diff(graph._native.starts()).max(initial=0))}
    return {
        "num_vertices": graph.num_vertices,
        **counts,
        "is_weighted": graph.is_weighted,
        "mass": _total(graph._native.weights()) if graph.is_weighted else Fraction(count),
        "size": _total(graph._native.costs()),
        "max_degree": int(degrees.max(initial=0)),
        "isolated_vertices": int(np.count_nonzero(degrees == 0)),
        "notes": list(graph.notes),
    }


def _total(numbers: _core.Numbers) -> Fraction:
    numerators = numbers.numerators()
    return Fraction(
        sum(numerators if isinstance(numerators, list) else map(int, numerators)), numbers.denominator
    )


def _summary(graph: Graph | SetSystem, facts: dict[str, Any]) -> str:
    noun = "edge" if isinstance(graph, Graph) else "set"
    edges = counted(facts[f"num_{noun}s"], "weighted " * graph.is_weighted + noun)
    lines = [f"{counted(graph.num_vertices, 'vertex', 'vertices')}, {edges}"]
    if graph.num_vertices:
        first = graph._labels[:5]
        lines.append(
            f"labels: {short_labels(first, quote=True)}{', ...' * (graph.num_vertices > len(first))}"
        )
        lines.append(f"largest degree: {facts['max_degree']:,}")
    if facts.get("largest_set"):
        lines.append(f"largest set: {facts['largest_set']:,}")
    if facts["isolated_vertices"]:
        lines.append(f"isolated vertices: {facts['isolated_vertices']:,}")
    if graph.is_weighted:
        lines.append(f"total weight: {number_text(facts['mass'])}")
    if facts["size"] != graph.num_vertices:
        lines.append(f"total cost: {number_text(facts['size'])}")
    return "\n".join(lines + [f"note: {printable(with_flags(note))}" for note in graph.notes])


COMMANDS = [info]
