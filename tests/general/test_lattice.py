import dataclasses
import json
import operator
import pickle
from fractions import Fraction

import pytest
import tightknit as tk
from hypothesis import given, settings, strategies as st
from oracles.general import dense_chain, lattices, subsets


def ordered(*chains):
    """The order whose relations are exactly those along the chains given."""
    return lambda a, b: a == b or any(a in chain and b in chain[chain.index(a) :] for chain in chains)


PENTAGON = ordered("0ab1", "0c1")
DIAMOND = ordered("0a1", "0b1", "0c1")


def table(*values):
    return dict(zip("0abc1", values, strict=True)).get


@settings(max_examples=80)
@given(lattices(), st.booleans())
def test_chain_matches_the_definition(lattice, saturated):
    elements, mass, size = lattice
    found = tk.decompose_lattice(elements, operator.le, mass, size, saturated=saturated)
    assert (list(found.chain), list(found.densities)) == dense_chain(
        elements, operator.le, mass, size, saturated
    )
    found.verify()


def test_saturation_takes_the_upper_of_two_equal_elements():
    arguments = ("0abc1", PENTAGON, table(0, 3, 3, 0, 4), table(0, 1, 1, 1, 2))
    assert tk.decompose_lattice(*arguments).chain == ("0", "a", "1")
    assert tk.decompose_lattice(*arguments, saturated=True).chain == ("0", "b", "1")


def test_diamond_with_floats():
    found = tk.decompose_lattice("0abc1", DIAMOND, table(0, 0.1, 0.3, 0, 0.4), table(0, 1, 1, 1, 2))
    assert (found.chain, found.densities) == (("0", "b", "1"), (Fraction(3, 10), Fraction(1, 10)))


def test_elements_need_no_hash_and_one_is_enough():
    assert tk.decompose_lattice([{1}, set()], operator.le, len, len).chain == (set(), {1})
    alone = tk.decompose_lattice([0], operator.le, abs, abs)
    assert (alone.chain, alone.densities) == ((0,), ())
    alone.verify()


@pytest.mark.parametrize(
    ("elements", "leq", "message"),
    [
        ("", DIAMOND, "empty"),
        ("01", operator.lt, r"not reflexive: leq\('0', '0'\)"),
        ("0a1a", DIAMOND, r"not antisymmetric: leq\('a', 'a'\)"),
        ("0a1", ordered("0a", "a1"), r"not transitive: .* but leq\('0', '1'\) is false"),
        ("0ab", DIAMOND, "'a' and 'b' have no join, since no element is above both"),
        ("ab1", DIAMOND, "'a' and 'b' have no meet, since no element is below both"),
        (
            "0abcd1",
            ordered("0ac1", "0ad1", "0bc1", "0bd1"),
            "'a' and 'b' have no join, since 'c' and 'd' are",
        ),
        ("01", None, "leq must be a function"),
    ],
)
def test_an_order_that_is_no_lattice_is_shown(elements, leq, message):
    with pytest.raises(tk.InputError, match=message):
        tk.decompose_lattice(elements, leq, lambda _: 0, lambda _: 0)


@pytest.mark.parametrize(
    ("mass", "size", "message"),
    [
        ((1, 1, 1, 1, 1), (0, 1, 1, 1, 2), r"mass must start at 0, but mass\('0'\) = 1"),
        ((0, 2, 1, 0, 4), (0, 1, 1, 1, 2), r"mass is not monotone: mass\('a'\) = 2, but mass\('b'\) = 1"),
        ((0, 1, 3, 2, 4), (0, 1, 1, 1, 2), r"not supermodular: mass\('b'\) = 3 and mass\('c'\) = 2"),
        ((0, 1, 1, 1, 4), (0, 1, 2, 1, 3), r"not submodular: size\('a'\) = 1 and size\('c'\) = 1"),
        ((0, 1, 1, 1, 4), (0, 0, 1, 1, 1), r"infinite: mass\('a'\) = 1, but size\('a'\) = 0"),
        ((0, 1, 1, None, 4), (0, 1, 1, 1, 2), r"mass\('c'\) is missing"),
    ],
)
def test_values_that_break_the_assumptions_are_shown(mass, size, message):
    with pytest.raises(tk.InputError, match=message):
        tk.decompose_lattice("0abc1", PENTAGON, table(*mass), table(*size))


def test_too_many_elements():
    with pytest.raises(tk.LimitError, match="decompose_function"):
        tk.decompose_lattice(range(40_000), operator.le, abs, abs)


def test_verify_rejects_forgeries():
    found = tk.decompose_lattice("0abc1", PENTAGON, table(0, 3, 3, 0, 4), table(0, 1, 1, 1, 2))
    forgeries = {
        "another density": {"densities": (3, 2)},
        "not those that were given": {"chain": ("0", "c", "1")},
        "'a' ties with 'b'": {"chain": ("0", "b", "1"), "_places": (0, 2, 4), "_listed": seen_from_b(found)},
        "'a' beats": {
            "chain": ("0", "1"),
            "_places": (0, 4),
            "masses": (0, 4),
            "sizes": (0, 2),
            "densities": (2,),
        },
    }
    for message, changes in forgeries.items():
        with pytest.raises(tk.VerificationError, match=message):
            dataclasses.replace(found, **changes).verify()


def seen_from_b(found):
    return [each._replace(beyond=[PENTAGON(low, each.element) for low in "0b1"]) for each in found._listed]


def test_result_pickles_and_exports():
    found = tk.decompose_lattice(subsets("ab"), operator.le, lambda s: 3 * ("a" in s) + len(s), len)
    copy = pickle.loads(pickle.dumps(found))
    copy.verify()
    assert copy == found
    assert json.loads(json.dumps(found.to_dict()))["densities"] == ["4", "1"]
    assert list(found.to_frame()["mass"]) == [0, 4, 5]
    assert found._summary().startswith("3 locally dense elements of 4")
