"""What every result can do, given its dictionary, its summary and its table."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._base.control import ProgressOption
from .._base.display import fraction_text, nearest_float
from .._base.errors import require
from .._objects.frame_export import Coded, Column as Column, Table as Table, table_to_frame
from .notebook import html_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .canvas.style import Panels

_Checked = TypeVar("_Checked")
Check: TypeAlias = Callable[[_Checked, int | None, ProgressOption], None]
"""What a result that can come from several solvers calls in `verify`, with its `threads` and `progress`."""

EXACT_SUFFIX = "_exact"


class Proof(NamedTuple):
    """What `verify` covers, as clauses that follow "Proved:" and "Not proved:"."""

    proved: str
    unproved: str = ""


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

    def _proof(self) -> Proof:
        """Return what a passed `verify` has shown. Each result that a command reports has its own."""
        raise NotImplementedError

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
        return html_table(self._summary().partition("\n")[0], self._preview())


class Plottable(ABC):
    """A result with a picture."""

    __slots__ = ()

    @abstractmethod
    def _draw(self, panels: Panels) -> Axes:
        """Hand arrays to the problem's `picture` module, imported here since it needs matplotlib."""

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the result on `ax`, or on a new figure, and return the axes.

        This needs matplotlib, which the `plot` extra installs.

        >>> import tightknit as tk
        >>> ax = tk.decompose(tk.examples.karate()).plot()
        >>> ax.get_ylabel()
        'density'
        """
        require("matplotlib", "plot", "plot()")
        from .canvas.figure import plot

        return plot(self._draw, ax)


def fraction_columns(
    name: str, values: Sequence[Fraction | int | float], index: NDArray[Any] | None = None
) -> Table:
    """Return the columns `name`, of floats, and `name_exact`, of strings such as `"466/97"`.

    With `index`, row i holds `values[index[i]]`, and each value is converted only once.
    """
    floats = np.array([nearest_float(value) for value in values], dtype=np.float64)
    return paired_columns(name, floats, list(map(fraction_text, values)), index)


def paired_columns(
    name: str, floats: NDArray[np.float64], texts: list[str], index: NDArray[Any] | None
) -> Table:
    """`fraction_columns` of values that are converted already."""
    if index is None:
        return {name: floats, name + EXACT_SUFFIX: texts}
    return {name: floats[index], name + EXACT_SUFFIX: Coded(texts, index)}
