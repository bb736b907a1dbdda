"""What every result can do, given its dictionary, its summary and its table."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._control import ProgressOption
from ._errors import check_choice, require
from ._text import counted, fraction_text, label_text, nearest_float

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Column: TypeAlias = Sequence[Any] | NDArray[Any]
Table: TypeAlias = dict[str, Column]
_Checked = TypeVar("_Checked")
Check: TypeAlias = Callable[[_Checked, int | None, ProgressOption], None]
"""What a result that can come from several solvers calls in `verify`, with its `threads` and `progress`."""

EXACT_SUFFIX = "_exact"
_FRAME_LIBRARIES = ("pandas", "polars", "pyarrow")
_NOTEBOOK_ROWS = 10


class Result(ABC):
    """An answer that can be checked, exported and shown."""

    __slots__ = ()

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the attributes as JSON can hold them, with fractions as strings."""

    @abstractmethod
    def verify(self, *, threads: int | None = None, progress: ProgressOption = None) -> None:
        """Check the result against its input, or raise `VerificationError`."""

    @abstractmethod
    def _summary(self) -> str:
        """Return a screenful at most for a person. The first line stands alone as a headline."""

    @abstractmethod
    def _table(self) -> Table:
        """Return the columns, all of one length, that `to_frame` and `--output` hold."""

    def _preview(self) -> Table:
        """Return the table whose first rows a notebook shows."""
        return self._table()

    def to_frame(self, *, backend: str = "pandas") -> Any:
        """Return the table that `--output` writes, for `"pandas"`, `"polars"` or `"pyarrow"`.

        >>> import tightknit as tk
        >>> len(tk.decompose(tk.examples.karate()).to_frame())
        34
        """
        return table_to_frame(self._table(), backend)

    def _repr_html_(self) -> str:
        return _html(self._summary().partition("\n")[0], self._preview())


class Plottable:
    """Gives a result `plot`, which is the function `draw` of the module `_plot/{_picture}.py`."""

    __slots__ = ()
    _picture: ClassVar[str]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the result on `ax`, or on a new figure, and return the axes.

        This needs matplotlib, which the `plot` extra installs.

        >>> import tightknit as tk
        >>> ax = tk.decompose(tk.examples.karate()).plot()
        >>> ax.get_ylabel()
        'density'
        """
        require("matplotlib", "plot", "plot()")
        return import_module("._plot", __package__).plot(self, ax)  # type: ignore[no-any-return]


def fraction_columns(
    name: str, values: Sequence[Fraction | int | float], index: NDArray[Any] | None = None
) -> Table:
    """Return the columns `name`, of floats, and `name_exact`, of strings such as `"466/97"`.

    With `index`, row i holds `values[index[i]]`, and each value is converted only once.
    """
    floats = np.array([nearest_float(value) for value in values], dtype=np.float64)
    exact = np.array([fraction_text(value) for value in values], dtype=object)
    if index is not None:
        floats, exact = floats[index], exact[index]
    return {name: floats, name + EXACT_SUFFIX: exact.tolist()}


def table_to_frame(table: Table, backend: str) -> Any:
    """Return a table as a data frame of the library named."""
    check_choice("backend", backend, _FRAME_LIBRARIES)
    try:
        library = import_module(backend)
    except ImportError as error:
        raise ImportError(
            f"to_frame needs {backend}: run `pip install {backend}`, "
            "or name another of pandas, polars and pyarrow with backend="
        ) from error
    import narwhals

    columns = {name: _frame_column(column, backend) for name, column in table.items()}
    return narwhals.from_dict(columns, backend=library).to_native()


def _frame_column(column: Column, backend: str) -> Column:
    """Keep labels as they are where the library can, and make them text where it cannot."""
    if isinstance(column, np.ndarray) and column.dtype != object:
        return column
    values = list(column)
    kinds = set(map(type, values))
    if kinds == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return np.array(values, dtype=np.int64)
    if kinds in ({str}, {float}, {bool}, set()):
        return values
    if backend == "pandas":
        # An array of objects stops pandas from rounding large integers that stand beside floats.
        return np.fromiter(values, dtype=object, count=len(values))
    return [str(value) for value in values]


def _html(headline: str, table: Table) -> str:
    from html import escape

    def row(tag: str, values: Sequence[object]) -> str:
        # Notebooks typeset text between dollar signs, unless the signs are in separate elements.
        cells = (escape(text).replace("$", "<span>$</span>") for text in map(_cell, values))
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    total = len(next(iter(table.values()), ()))
    first = zip(*(column[:_NOTEBOOK_ROWS] for column in table.values()), strict=True)
    body = "".join(row("td", values) for values in first)
    rest = total - _NOTEBOOK_ROWS
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(headline)}</p>'
        f"<table><thead>{row('th', list(table))}</thead><tbody>{body}</tbody></table>"
        + (f"<p>... and {counted(rest, 'more row')}</p>" if rest > 0 else "")
        + "</div>"
    )


def _cell(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else label_text(value, width=100)
