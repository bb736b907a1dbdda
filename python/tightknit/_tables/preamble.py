"""What the comments at the top of KONECT's, Network Repository's and SNAP's edge lists state."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from .._base.errors import InputError
from .table import Table

_KONECT = re.compile(r"%\s*(sym|asym|bip|directed|undirected|bipartite)\s+(\w+)", re.IGNORECASE)
_KONECT_SIZES = re.compile(r"%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+")
_SNAP_SIZES = re.compile(r"#\s*Nodes: [0-9]+\s+Edges: ([0-9]{1,18})")
_SNAP_KIND = re.compile(r"#\s*(Directed|Undirected) graph")
_DIRECTIONS = {"sym": False, "undirected": False, "asym": True, "directed": True}
_REMEDY = 'format="edgelist" reads it as it is'


class Preamble(NamedTuple):
    """`kind` is KONECT's word for the weights and multiplicities, and is empty for any other file."""

    kind: str
    is_bipartite: bool
    num_edges: int
    is_directed: bool | None = None

    @classmethod
    def of(cls, comments: Sequence[str]) -> Preamble:
        if konect := _KONECT.match("".join(comments[:1])):
            sizes = _KONECT_SIZES.fullmatch("".join(comments[1:2]))
            layout, count = konect[1].lower(), int(sizes[1]) if sizes else 0
            return cls(konect[2].lower(), layout.startswith("bip"), count, _DIRECTIONS.get(layout))
        sizes = next(filter(None, map(_SNAP_SIZES.match, comments)), None)
        kind = next(filter(None, map(_SNAP_KIND.match, comments)), None)
        return cls("", False, int(sizes[1]) if sizes else 0, _DIRECTIONS[kind[1].lower()] if kind else None)

    @property
    def is_weighted(self) -> bool:
        return self.kind.endswith(("weighted", "signed")) and self.kind != "unweighted"

    def check_count(self, table: Table, num_rows: int, most_fields: int) -> None:
        """Refuse a file, read to its end, that has fewer rows than it declares."""
        # A third column of KONECT's "positive" networks says how many edges a row stands for.
        if num_rows >= self.num_edges or (self.kind == "positive" and most_fields == 3):
            return
        message = f"a comment declares {self.num_edges} edges, but the file has {num_rows}"
        # SNAP's comment is often left on an excerpt, but an excerpt ends with a whole line.
        if self.kind or table.ends_abruptly:
            raise InputError(f"{message}: it is cut off; {_REMEDY}")
        table.doubt(f"{message}: it may be cut off; {_REMEDY}")
