"""What the formats share whose edges carry named attributes: the weight among them, and direction."""

from __future__ import annotations

from collections.abc import Iterable

from ..._base.display import quoted
from ..._base.errors import InputError
from ..._tables.options import Options


def weight_attribute(options: Options) -> str | None:
    if options.weight is None or isinstance(options.weight, bool):
        return None if options.weight is False else "weight"
    if not isinstance(options.weight, str):
        raise InputError(f"weight={options.weight!r} should name an attribute of the edges")
    return options.weight


def note_missing_weights(notes: list[str], options: Options, attributes: Iterable[str | bytes]) -> None:
    """For edges that have these attributes, and not the one that holds weights."""
    listed = ", ".join(sorted(map(quoted, attributes))[:8])
    if options.weight is not None:
        found = f"only {listed}" if listed else "no attributes"
        raise InputError(f"weight= asks for {weight_attribute(options)!r}, but the edges have {found}")
    if listed:
        notes.append(f"no attribute is called weight; weight= can name one of {listed}")
