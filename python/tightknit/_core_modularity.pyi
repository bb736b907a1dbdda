from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._core import Control, Graph, _Ids

_Ratio: TypeAlias = tuple[int, int]
_Floats: TypeAlias = NDArray[np.float64]
_Bounds: TypeAlias = tuple[_Ratio, _Ratio, tuple[list[_Ids], list[NDArray[np.uint64]]]]

@final
class RowGeneration:
    def __new__(cls, graph: Graph, resolution: _Ratio, control: Control) -> RowGeneration: ...
    def scan(
        self, values: _Floats, time_limit: float | None, control: Control
    ) -> tuple[_Floats, _Ids, bool]: ...
    def offer(self, multipliers: _Floats, control: Control) -> float: ...
    def bound(self, control: Control) -> _Bounds: ...

def modularity_of(graph: Graph, groups: _Ids, resolution: _Ratio, control: Control) -> _Ratio: ...
def solve_modularity(
    graph: Graph, goal: str, resolution: _Ratio, seed: int, time_limit: float | None, control: Control
) -> tuple[_Ids, _Ratio, _Bounds, bool, list[tuple[float, float, float]]]: ...
def check_modularity(
    graph: Graph, resolution: _Ratio, groups: _Ids, claimed: _Ratio, control: Control
) -> None: ...
def check_modularity_bound(
    graph: Graph, resolution: _Ratio, arrays: tuple[Any, Any], claimed: _Ratio, control: Control
) -> None: ...
