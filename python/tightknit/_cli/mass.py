"""The options that say what counts as mass: edges, discounted edges, sets or cliques."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import click

import tightknit

from .frame import Source
from .frame.messages import note
from .frame.options import bundle


@dataclass(frozen=True)
class Mass:
    sets: bool
    multiset: bool
    cliques: int | None
    discount_hubs: bool

    def data(self, source: Source, **run: Any) -> tightknit.Graph | tightknit.SetSystem:
        """The graph or the set system whose edges or sets are the mass."""
        data = self.read(source, **run)
        return data if self.cliques is None else tightknit.clique_system(data, self.cliques, **run)

    def read(self, source: Source, **run: Any) -> tightknit.Graph | tightknit.SetSystem:
        """The same, but with any cliques not yet listed."""
        if self.sets or self.multiset:
            refuse("--sets", cliques=self.cliques, discount_hubs=self.discount_hubs)
            refuse("--sets", **{name: name in source.options for name in _NOT_FOR_SETS})
            return source.read(tightknit.read_sets, multiset=self.multiset, **run)
        if self.cliques is not None:
            # Cliques ignore weights, and so must not fail on them.
            refuse("--cliques", weight=source.options.get("weight", False) is not False)
            refuse("--cliques", discount_hubs=self.discount_hubs)
            return Source(source.path, source.example, source.options | {"weight": False}).graph()
        graph = source.graph()
        if self.discount_hubs:
            graph = graph.discount_hubs()
            note(graph.notes[-1])
        return graph


def refuse(option: str, **others: object) -> None:
    """Fail if any of the other options was given."""
    for name in (name for name, value in others.items() if value):
        raise click.UsageError(f"--{name.replace('_', '-')} cannot be given with {option}.")


_NOT_FOR_SETS = ("duplicates", "self_loops", "bipartite", "min_weight")

mass_options = bundle(
    "mass",
    Mass,
    {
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
        "discount_hubs": click.option(
            "--discount-hubs",
            is_flag=True,
            help="With --bipartite, edges to popular ids of the second column count less, as in Fraudar.",
        ),
    },
)
