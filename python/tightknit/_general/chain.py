"""The chain of locally dense sets of a mass and a size that are only known by calling them.

Any chain of sets from none to all draws a line through its (size, mass) points. The locally dense
chain draws the highest, so two moves that raise the line lead to it:

- split a block at a subset that is denser than the block, given the blocks before it;
- join a block to the one before it, if that is no denser.

When neither applies, densities fall strictly and each block has its proof. With true minimisers
this is Matsushita's recursion and nothing is ever joined; the second move mends a split that
floats steered to early.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from .assumptions import refuse_changing_values, refuse_free_mass
from .hull import Exact, Point, slope
from .minimise import Mixture, Order, Split, minimise
from .values import Values, mask_of


@dataclass(frozen=True)
class Layer:
    """A block with the proof that none of its subsets is denser."""

    elements: Order
    size: Exact
    mass: Exact
    density: Fraction
    parts: list[Mixture]
    """The block cut into parts of its own density, each with the mixture that proves it."""


def find_layers(values: Values, count: int, report: Callable[[int], None]) -> list[Layer]:
    """Return the layers, densest first. `report` hears how many elements are placed."""
    layers: list[Layer] = []
    placed = 0
    pending = [tuple(range(count))] if count else []
    while pending:
        report(placed.bit_count())
        block = pending.pop()
        before, after = values.point(placed), values.point(placed | mask_of(block))
        size, mass = after[0] - before[0], after[1] - before[1]
        if layers and mass >= layers[-1].density * size and (mass or not layers[-1].mass):
            previous = layers.pop().elements
            placed ^= mask_of(previous)
            pending.append(previous + block)
            continue
        if mass and size <= 0:
            refuse_free_mass(values.reading(mask_of(block)))
        if mass and (split := _without_idle(values, placed, block, after)):
            pending += [split.outside, split.inside]
            continue
        density = slope(before, after)
        outcome = _prove(values, placed, block, density)
        if isinstance(outcome, Split):
            pending += [outcome.outside, outcome.inside]
        else:
            layers.append(Layer(block, size, mass, density, outcome))
            placed |= mask_of(block)
    _check_values_seen(values, layers)
    return layers


def _without_idle(values: Values, base: int, block: Order, top: Point) -> Split | None:
    """Split off the elements that add neither size nor mass: locally dense sets are the least."""
    kept = base | mask_of(block)
    for element in filter(values.may_add_no_size, block):
        if values.point(kept ^ 1 << element) == top:
            kept ^= 1 << element
    idle = tuple(element for element in block if not kept >> element & 1)
    inside = tuple(element for element in block if kept >> element & 1)
    return Split(0, inside, idle) if idle else None


def _prove(values: Values, base: int, block: Order, density: Fraction) -> Split | list[Mixture]:
    """Return a subset that is denser than the block, or the proof that there is none.

    A subset that is exactly as dense cuts the question in two smaller ones.
    """
    numerator, denominator = density.numerator, density.denominator

    def gains(order: Order) -> list[Exact]:
        return [numerator * size - denominator * mass for size, mass in values.walk(base, order)]

    mixtures: list[Mixture] = []
    done: Order = ()
    parts = [block]
    while parts:
        part = parts.pop()
        outcome = minimise(part, gains)
        if not isinstance(outcome, Split):
            mixtures.append(outcome)
            done += part
            base |= mask_of(part)
        elif outcome.value == 0:
            parts += [outcome.outside, outcome.inside]
        else:
            later = tuple(element for rest in reversed(parts) for element in rest)
            return Split(outcome.value, done + outcome.inside, outcome.outside + later)
    return mixtures


def _check_values_seen(values: Values, layers: list[Layer]) -> None:
    """Raise if a set that was evaluated lies above the line, which the assumptions rule out."""
    for mask, (size, mass) in values.corners().items():
        reachable: Exact = 0
        for layer in layers:
            taken = min(size, layer.size)
            reachable += layer.density * taken
            size -= taken
        if mass > reachable:
            _expose(values, layers, mask)


def _expose(values: Values, layers: list[Layer], mask: int) -> None:
    """Follow the proof for a set that escapes it, up to the step that fails."""
    base = 0
    for mixture in (mixture for layer in layers for mixture in layer.parts):
        for _, order in mixture:
            before = base
            for element in order:
                if mask >> element & 1:
                    values.check_pair(element, before & mask, before)
                before |= 1 << element
        base = before
    refuse_changing_values(values.reading(mask))
