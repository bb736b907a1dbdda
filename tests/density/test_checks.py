"""The verifiers of decompositions and densest sets refuse results that were tampered with."""

from fractions import Fraction

import numpy as np
import pytest
import tightknit as tk
from oracles.density import mass_of
from tightknit import _core
from tightknit._density.proofs import LayersProof

GRAPH = tk.Graph(tk.examples.les_miserables().edges())
TRIANGLES = [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3], [0, 1], [3, 4, 5], [4, 5], [5, 6, 7], [8, 9], [8]]
each_kind = pytest.mark.parametrize(
    ("data", "sets"),
    [(GRAPH, list(GRAPH.edges())), (tk.SetSystem(TRIANGLES), TRIANGLES)],
    ids=["graph", "sets"],
)


def forged(found, sets, layer_of):
    """Other layers, with their true masses and sizes, under the certificate of `found`."""
    layer_of = np.unique(layer_of, return_inverse=True)[1]
    labels = np.array(found.vertices, dtype=object)
    totals = [mass_of(set(labels[layer_of < end]), sets, [1] * len(sets)) for end in range(max(layer_of) + 2)]
    masses, sizes = ([Fraction(int(x)) for x in each] for each in (np.diff(totals), np.bincount(layer_of)))
    return tk.Decomposition(found._labels, layer_of.astype(np.uint32), masses, sizes, found._check)


@each_kind
def test_the_true_layers_pass_when_put_together_in_the_same_way(data, sets):
    found = tk.decompose(data)
    assert forged(found, sets, found.layer_of) == found
    forged(found, sets, found.layer_of).verify()


@each_kind
def test_any_vertex_moved_is_refused(data, sets):
    found = tk.decompose(data)
    for vertex in range(data.num_vertices):
        layer_of = found.layer_of.copy()
        layer_of[vertex] += -1 if layer_of[vertex] else 1
        with pytest.raises(tk.VerificationError):
            forged(found, sets, layer_of).verify()


@each_kind
def test_any_two_layers_joined_are_refused(data, sets):
    found = tk.decompose(data)
    for layer in range(1, len(found)):
        with pytest.raises(tk.VerificationError):
            forged(found, sets, found.layer_of - (found.layer_of >= layer)).verify()


@each_kind
def test_any_layer_split_is_refused(data, sets):
    found = tk.decompose(data)
    for vertex in np.flatnonzero(np.bincount(found.layer_of)[found.layer_of] > 1):
        layer_of = 2 * found.layer_of
        layer_of[vertex] += 1
        with pytest.raises(tk.VerificationError, match="not sparser"):
            forged(found, sets, layer_of).verify()


@each_kind
@pytest.mark.parametrize("change", [-1, 1, 2**200])
def test_any_load_changed_is_refused(data, sets, change):
    found = tk.decompose(data)
    true = [int(share) for share in found._check.shares.numerators()]
    for slot in range(len(true)):
        shares = [*true[:slot], true[slot] + change, *true[slot + 1 :]]
        found._check = LayersProof(data, _core.Numbers(shares, 1))
        with pytest.raises(tk.VerificationError):
            found.verify()


def test_weight_given_to_a_denser_layer_is_refused():
    graph = tk.Graph([(0, 1, 5), (1, 2, 1)])
    found = tk.decompose(graph)
    assert found._check.shares.numerators().tolist() == [5, 0]
    found._check = LayersProof(graph, _core.Numbers([5, 1], 1))
    with pytest.raises(tk.VerificationError, match="gives weight to a denser layer"):
        found.verify()


def test_greedy_layers_cannot_pass_for_exact_ones():
    greedy = tk.decompose(GRAPH, method="greedy")
    greedy._method = "exact"
    with pytest.raises(tk.VerificationError, match="needs a certificate"):
        greedy.verify()


@pytest.mark.parametrize(
    ("vertices", "mass", "message"),
    [
        ([0, 1, 2, 3], 6, "is left out"),
        ([0, 1, 2], 3, "denser set may exist"),
        (range(9), 13, "denser set may exist"),
        (range(8), 13, "another mass"),
        ([], 0, "empty"),
    ],
)
def test_a_set_that_is_not_the_largest_densest_is_refused(vertices, mass, message):
    cliques = [(first + u, first + v) for first in (0, 4) for u in range(4) for v in range(u)]
    best = tk.densest(tk.Graph([*cliques, (7, 8)], vertices=range(9)))
    assert best.vertices == tuple(range(8))
    ids = np.array(vertices, np.uint32)
    with pytest.raises(tk.VerificationError, match=message):
        tk.Subset(best._labels, ids, Fraction(mass), Fraction(len(ids)), best._check).verify()
