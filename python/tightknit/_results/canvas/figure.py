"""Puts a picture on a new figure, within the user's axes, or in a file."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO, TypeAlias

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._base.errors import InputError
from .style import Panels, divide, fill

Draw: TypeAlias = Callable[[Panels], Axes]
"""Asks for as many axes as it needs, draws on them, and returns the main one."""

# Text stays text, and the same result gives the same bytes.
_FILE_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "tightknit", "pdf.fonttype": 42}
_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DOTS_AN_INCH = 150


def plot(draw: Draw, ax: Axes | None) -> Axes:
    """Draw within the room that `ax` takes up, or on a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        return draw(partial(fill, pyplot.figure))
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be None or one matplotlib Axes, not of type {type(ax).__name__}")
    return draw(partial(divide, ax))


def save(draw: Draw, stream: BinaryIO, kind: str) -> None:
    """Write a `"png"`, `"svg"` or `"pdf"` picture. Without pyplot, no display is looked for."""
    with matplotlib.rc_context(_FILE_SETTINGS):
        figure = draw(partial(fill, Figure)).figure
        assert isinstance(figure, Figure)
        figure.savefig(stream, format=kind, dpi=_DOTS_AN_INCH, metadata=_UNDATED[kind])
