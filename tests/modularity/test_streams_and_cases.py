"""The streamed packing for large graphs, and branching for small ones."""

import dataclasses
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import tightknit as tk
from corpus import answers
from hypothesis import given, settings, strategies as st
from oracles import modularity as oracle
from tightknit._base.control import running
from tightknit._modularity.solve import _Request

from .test_modularity import CHANGES, WEIGHTS, build, resolutions, small_graphs, tampered


def forced(method, graph, resolution=1, time_limit=None, threads=1):
    """The bound of a method that `auto` would pick only on other graphs."""
    request = _Request.of(graph, resolution, time_limit, threads, None)
    with running(threads) as control:
        proof, converged, history, shares = request.bound(method, control)
    return tk.ModularityBound(
        proof.rounded,
        converged,
        method,
        request.resolution,
        *shares,
        request.graph,
        proof.certificate,
        history,
    )


@settings(max_examples=60)
@given(small_graphs(), resolutions | st.sampled_from([Fraction(1, 10**30), 50, 10**30]))
def test_a_streamed_bound_is_never_below_the_optimum(case, resolution):
    n, edges = case
    bound = forced("stream", build(n, edges), resolution)
    assert oracle.best_modularity(n, edges, resolution) <= bound.upper_bound
    assert resolution > 4 or bound.upper_bound < oracle.triangle_lp(n, edges, resolution) + 0.1
    bound.verify()


@settings(max_examples=60)
@given(small_graphs(), resolutions)
def test_branching_ends_at_the_optimum(case, resolution):
    n, edges = case
    bound = forced("cases", build(n, edges), resolution)
    assert 0 <= bound.upper_bound - oracle.best_modularity(n, edges, resolution) < 1e-9
    bound.verify()


@pytest.mark.parametrize("seed", range(6))
def test_branching_closes_gaps_that_rows_leave(seed):
    """Random graphs this small rarely need a second case, but odd cycles with weights do."""
    weights = 1 + np.random.default_rng(seed).random(11) / 50
    edges = [(v, (v + 1) % 11, Fraction(str(weight))) for v, weight in enumerate(weights)]
    bound = forced("cases", build(11, edges), Fraction(2 + seed, 2))
    assert len(bound._certificate.case_sizes) > 1
    assert bound.upper_bound == oracle.best_modularity(11, edges, bound.resolution)
    bound.verify()


@pytest.mark.parametrize("row", answers("branching", lambda row: row["proven"] == "yes"))
def test_optima_that_need_cases_are_proved(row, corpus):
    found = tk.communities(corpus / "data" / row["input"], time_limit=None)
    assert found.modularity == found.upper_bound == Fraction(row["best_partition"])
    found.verify()


@pytest.mark.parametrize("row", answers("modularity"))
def test_a_streamed_bound_is_not_below_the_lp(row, corpus):
    bound = forced("stream", corpus / "data" / row["input"], time_limit=0.1, threads=2)
    assert float(row["lp_at_least"]) - 1e-8 <= bound.upper_bound < 1
    bound.verify()


def test_on_a_long_ring_every_vertex_sends_nearby():
    bound = forced("stream", nx.cycle_graph(400))
    assert bound._certificate.reach > 0
    assert bound.converged
    # Twenty arcs of twenty vertices are the best partition.
    assert Fraction(9, 10) <= bound.upper_bound < 0.91
    bound.verify()


@pytest.mark.parametrize(
    ("method", "graph"),
    [
        ("stream", nx.powerlaw_cluster_graph(150, 2, 0.3, seed=1)),
        ("cases", nx.gnm_random_graph(26, 65, seed=2)),
    ],
)
def test_the_bound_is_the_same_on_any_number_of_threads(method, graph):
    one, three = (forced(method, graph, threads=threads) for threads in (1, 3))
    assert one.upper_bound == three.upper_bound
    assert all(map(np.array_equal, one._certificate, three._certificate))


def test_a_large_graph_is_streamed_unasked():
    class Enough(Exception):
        pass

    def watch(progress):
        if progress.bound is not None and progress.bound < 0.9:
            assert progress.best < progress.bound
            raise Enough

    # The stored packing has no room to get there.
    ends = (np.random.default_rng(0).random((60_000, 2)) ** 3 * 30_000).astype(int)
    with pytest.raises(Enough):
        tk.communities(ends[ends[:, 0] != ends[:, 1]], time_limit=60, progress=watch)


def test_with_no_time_a_large_graph_still_gets_a_true_answer():
    found = tk.communities(nx.grid_2d_graph(80, 80), time_limit=0)
    assert found.modularity < found.upper_bound < 1
    assert "no time" in found._summary()
    found.verify()


@pytest.fixture(scope="module")
def streamed():
    bound = pickle.loads(pickle.dumps(forced("stream", tk.examples.les_miserables())))
    bound.verify()
    assert bound.upper_bound < 0.6
    return bound


FLOW_CHANGES = {
    "zeroed": np.zeros_like,
    "multiplied": lambda array: array * 3,
    "reversed": lambda array: array[::-1],
    "halved": lambda array: array[: len(array) // 2],
    "negated": lambda array: -array,
    "unbounded": lambda array: np.full_like(array, np.inf if array.dtype.kind == "f" else 2**32 - 1),
    "widened": lambda array: array.astype(np.float64),
}


@pytest.mark.parametrize("change", FLOW_CHANGES)
@pytest.mark.parametrize("name", ["senders", "supplies", "shares", "conductances"])
def test_tampered_flows_are_refused(streamed, name, change):
    with pytest.raises(tk.VerificationError):
        tampered(streamed, **{name: FLOW_CHANGES[change](getattr(streamed._certificate, name))}).verify()


@pytest.fixture(scope="module")
def branched():
    found = tk.communities(nx.davis_southern_women_graph(), time_limit=None)
    assert found.optimal
    found.verify()
    return found


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", ["pairs", "sizes", "star_sizes", "star_members", "star_amounts"])
def test_tampered_cases_are_refused(branched, name, change):
    changed = CHANGES[change](getattr(branched._certificate, f"case_{name}"))
    with pytest.raises(tk.VerificationError):
        tampered(branched, **{f"case_{name}": changed}).verify()


def test_a_case_that_is_left_out_is_refused(branched):
    rows = branched._certificate
    stars = len(rows.case_star_sizes) - rows.case_sizes[-1]
    without_the_last = tampered(
        branched,
        case_pairs=rows.case_pairs[:-2],
        case_sizes=rows.case_sizes[:-1],
        case_star_sizes=rows.case_star_sizes[:stars],
        case_star_members=rows.case_star_members[: rows.case_star_sizes[:stars].sum()],
        case_star_amounts=rows.case_star_amounts[:stars],
    )
    with pytest.raises(tk.VerificationError, match="is left out"):
        without_the_last.verify()


@settings(max_examples=60)
@given(small_graphs(WEIGHTS[:2]), resolutions, st.sampled_from(["stream", "cases"]), st.data())
def test_no_flows_or_cases_prove_a_false_bound(case, resolution, method, data):
    n, edges = case
    bound = forced(method, build(n, edges), resolution)
    fields = bound._certificate._asdict().items()
    arrays = {name: array.copy() for name, array in fields if np.ndim(array) and len(array)}
    values = {"f": st.floats(0, 4, width=32) | st.floats(width=32), "u": st.integers(0, n - 1)}
    for name in data.draw(st.lists(st.sampled_from(sorted(arrays)), max_size=3)):
        value = st.integers(0, 2**58) if name.endswith("amounts") else values[arrays[name].dtype.kind]
        arrays[name][data.draw(st.integers(0, len(arrays[name]) - 1))] = data.draw(value)
    false = oracle.best_modularity(n, edges, resolution) - Fraction(1, 10**40)
    with pytest.raises(tk.VerificationError):
        dataclasses.replace(tampered(bound, **arrays), upper_bound=false).verify()
