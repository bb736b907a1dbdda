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
from .frame import Report, Source, command, graph_input, report_options, run_options, with_flags


@command(example="info edges.csv")
@graph_input()
@run_options
@report_options(output=False, verify=False)
def info(source: Source, report: Report, **_run: object) -> None:
    """Say what a file holds, and how it was read."""
    graph = source.graph(notes=False)
    facts = _facts(graph)
    click.echo(json.dumps(facts, default=fraction_text) if report.as_json else _summary(graph, facts))


def _facts(graph: Graph) -> dict[str, Any]:
    degrees = graph._native.degrees()
    return {
        "num_vertices": graph.num_vertices,
        "num_edges": graph.num_edges,
        "is_weighted": graph.is_weighted,
        "mass": _total(graph._native.weights()) if graph.is_weighted else Fraction(graph.num_edges),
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


def _summary(graph: Graph, facts: dict[str, Any]) -> str:
    edges = counted(graph.num_edges, "weighted edge" if graph.is_weighted else "edge")
    lines = [f"{counted(graph.num_vertices, 'vertex', 'vertices')}, {edges}"]
    if graph.num_vertices:
        first = graph._labels[:5]
        lines.append(
            f"labels: {short_labels(first, quote=True)}{', ...' * (graph.num_vertices > len(first))}"
        )
        lines.append(f"largest degree: {facts['max_degree']:,}")
    if facts["isolated_vertices"]:
        lines.append(f"isolated vertices: {facts['isolated_vertices']:,}")
    if graph.is_weighted:
        lines.append(f"total weight: {number_text(facts['mass'])}")
    if facts["size"] != graph.num_vertices:
        lines.append(f"total cost: {number_text(facts['size'])}")
    return "\n".join(lines + [f"note: {printable(with_flags(note))}" for note in graph.notes])


COMMANDS = [info]
