"""Pictures of results. This package is imported on first use, since it needs matplotlib.

A result names its module here in `_picture`. That module's `draw(result, panels)` asks `panels` for as many
axes as it needs, draws on them, and returns the main one.
"""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any, BinaryIO

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._errors import InputError
from .._result import Plottable
from .canvas import Panels, divide, fill

# Text stays text, and the same result gives the same bytes.
_FILE_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "svg.hashsalt": "tightknit", "pdf.fonttype": 42}
_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DOTS_AN_INCH = 150


def plot(result: Plottable, ax: Axes | None) -> Axes:
    """Draw within the room that `ax` takes up, or on a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        return _draw(result, partial(fill, pyplot.figure))
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be None or one matplotlib Axes, not of type {type(ax).__name__}")
    return _draw(result, partial(divide, ax))


def save(result: Plottable, stream: BinaryIO, kind: str) -> None:
    """Write a `"png"`, `"svg"` or `"pdf"` picture. Without pyplot, no display is looked for."""
    with matplotlib.rc_context(_FILE_SETTINGS):
        figure = _draw(result, partial(fill, Figure)).figure
        assert isinstance(figure, Figure)
        figure.savefig(stream, format=kind, dpi=_DOTS_AN_INCH, metadata=_UNDATED[kind])


def _draw(result: Plottable, panels: Panels) -> Axes:
    ax: Axes = import_module(f"{__name__}.{result._picture}").draw(result, panels)
    return ax
