"""Locally dense chains by their definition, and random masses, sizes and lattices to try them on."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise

from hypothesis import strategies as st


def subsets(elements):
    elements = list(elements)
    return [frozenset(c) for count in range(len(elements) + 1) for c in combinations(elements, count)]


def maximiser(elements, leq, mass, size, alpha, largest=False):
    """The smallest or the largest element that maximises mass - alpha * size."""
    values = [mass(each) - alpha * size(each) for each in elements]
    top = max(values)
    best = [each for each, value in zip(elements, values, strict=True) if value == top]
    (extreme,) = [a for a in best if all(leq(b, a) if largest else leq(a, b) for b in best)]
    return extreme


def dense_chain(elements, leq, mass, size, saturated=False):
    """The maximisers as alpha falls, then the top; and the densities of the steps between them."""
    points = {(size(each), mass(each)) for each in elements}
    slopes, (s, m) = [], min(points)
    while ahead := [(Fraction(n - m) / (t - s), t, n) for t, n in points if t > s and n > m]:
        slope, s, m = max(ahead)
        slopes.append(slope)
    ends = [max(slopes, default=0) + 1, *slopes, 0]
    chain = [maximiser(elements, leq, mass, size, Fraction(a + b) / 2, saturated) for a, b in pairwise(ends)]
    (top,) = [a for a in elements if all(leq(b, a) for b in elements)]
    return (chain, slopes) if chain[-1] == top else ([*chain, top], [*slopes, 0])


NUMBERS = st.sampled_from(
    [
        st.integers(1, 3),
        st.integers(1, 10**6),
        st.fractions(Fraction(1, 12), 5, max_denominator=12),
        st.integers(1, 999).map(lambda n: Fraction(Decimal(n) / 100)),
        st.integers(0, 3).map(lambda n: 2**70 + n),
        st.sampled_from([Fraction(1, 10**400), 1, 10**400]),
    ]
)


@st.composite
def set_functions(draw, most=7):
    """Elements, a mass made of convex functions of counts, and a size made of concave ones."""
    elements = list(range(draw(st.integers(1, most))))
    group = st.frozensets(st.sampled_from(elements), min_size=1, max_size=4)
    gains = draw(st.lists(st.tuples(group, st.integers(0, 3), draw(NUMBERS)), max_size=10))
    number = draw(NUMBERS)
    costs = draw(st.lists(st.tuples(group, st.integers(1, 2), number), max_size=4))
    covered = frozenset().union(*(members for members, _, _ in costs))
    alone = [each for each in elements if each not in covered or draw(st.booleans())]
    costs += [(frozenset([each]), 1, draw(number)) for each in alone]

    def mass(chosen):
        return sum(
            w * max(0, len(members & chosen) - min(free, len(members) - 1)) for members, free, w in gains
        )

    def size(chosen):
        return sum(c * min(len(members & chosen), cap) for members, cap, c in costs)

    return elements, mass, size


@st.composite
def lattices(draw):
    """The closed sets of a random closure on a few points, which give every kind of lattice.

    Meets are intersections and joins hold unions, so a monotone supermodular function of sets stays
    one. Not lying under a given closed set is submodular, since a join is under it if both parts are.
    """
    points, mass, _ = draw(set_functions(most=5))
    generators = draw(st.lists(st.frozensets(st.sampled_from(points)), min_size=2, max_size=6, unique=True))
    closed = {frozenset(points)}
    for generator in generators:
        closed |= {generator & each for each in closed}
    bottom = min(closed, key=len)
    number = draw(NUMBERS)
    lids = [(lid, draw(number)) for lid in [bottom, *generators] if lid is bottom or draw(st.booleans())]
    elements = draw(st.permutations(sorted(closed, key=sorted)))
    return elements, lambda x: mass(x) - mass(bottom), lambda x: sum(c for lid, c in lids if not x <= lid)
