from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._core import Control, Numbers

_Ids: TypeAlias = NDArray[np.uint32]
_Arcs: TypeAlias = tuple[int, _Ids]
_Limits: TypeAlias = tuple[Numbers, NDArray[np.bool_]]
_Ratio: TypeAlias = tuple[int, int]

def max_flow(
    arcs: _Arcs, capacities: _Limits, terminals: tuple[int, int], control: Control
) -> tuple[int, Numbers, _Ids, _Ids]: ...
def check_max_flow(
    arcs: _Arcs,
    capacities: _Limits,
    terminals: tuple[int, int],
    value: _Ratio,
    flows: Numbers,
    sides: tuple[_Ids, _Ids],
    control: Control,
) -> None: ...
def max_mean_cut(
    arcs: _Arcs, bounds: tuple[_Limits, _Limits], control: Control
) -> tuple[_Ids, _Ratio, Numbers]: ...
def check_mean_cut(
    arcs: _Arcs,
    bounds: tuple[_Limits, _Limits],
    vertices: _Ids,
    mean: _Ratio,
    circulation: Numbers,
    control: Control,
) -> None: ...
