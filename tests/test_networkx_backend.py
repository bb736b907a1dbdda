"""The backend as networkx finds it, through the installed package's entry point."""

import subprocess
import sys
from importlib.metadata import entry_points
from xml.etree import ElementTree

import networkx as nx
import pytest
import tightknit as tk
from hypothesis import given, strategies as st

pytestmark = pytest.mark.skipif(
    not entry_points(group="console_scripts", name="tightknit"), reason="tightknit is not installed"
)

OWN_TESTS = {
    "algorithms.approximation.tests.test_density": "densest_subgraph",
    "algorithms.tests.test_core": "core_number",
    "algorithms.tests.test_clique": "find_cliques",
    "algorithms.tests.test_max_weight_clique": "max_weight_clique",
}


@st.composite
def networks(draw, loops=True):
    rng = draw(st.randoms(use_true_random=True))
    network = nx.gnp_random_graph(rng.randint(0, 10), rng.random(), rng)
    network.add_edges_from([(v, v) for v in network if loops and rng.random() < 0.1])
    nx.set_edge_attributes(network, -1, "weight")
    return nx.relabel_nodes(network, lambda v: [v, str(v), (v, "x"), frozenset([v]), v + 0.5][v % 5])


def test_the_tests_of_networkx_pass_on_the_backend(tmp_path):
    modules = [f"networkx.{name}" for name in OWN_TESTS]
    options = ["-p", "no:cacheprovider", "-p", "networkx.conftest", "--noconftest", "--junit-xml=report.xml"]
    logging = ["--log-level=DEBUG", "-o", "junit_logging=log"]
    backend = ["--backend=tightknit", "--fallback-to-nx"]
    command = [sys.executable, "-m", "pytest", *options, *logging, *backend, "--pyargs", *modules]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    log = "".join(ElementTree.parse(tmp_path / "report.xml").getroot().itertext())
    for function in OWN_TESTS.values():
        assert f"Using backend 'tightknit' for call to '{function}'" in log


@given(networks(), st.data())
def test_cliques_are_those_of_networkx(network, data):
    expected = list(nx.find_cliques(network))
    held = data.draw(st.sampled_from(expected))[: data.draw(st.integers(0, 3))] if expected else []
    found = list(nx.find_cliques(network, held, backend="tightknit"))
    assert all(type(clique) is list for clique in found)
    assert set(map(frozenset, found)) == {frozenset(each) for each in expected if set(held) <= set(each)}
    assert len(found) == len(set(map(frozenset, found)))
    clique, size = nx.max_weight_clique(network, weight=None, backend="tightknit")
    assert size == len(clique) == max(map(len, expected), default=0)
    assert not expected or set(clique) in map(set, expected)


@given(networks(loops=False))
def test_core_numbers_are_those_of_networkx(network):
    assert nx.core_number(network, backend="tightknit") == nx.core_number(network)


@given(networks())
def test_the_densest_subgraph_is_never_beaten(network):
    density, vertices = nx.approximation.densest_subgraph(network, backend="tightknit")
    assert (type(density), type(vertices)) == (float, set)
    assert density == network.subgraph(vertices).number_of_edges() / max(len(vertices), 1)
    assert density >= nx.approximation.densest_subgraph(network, 5)[0] - 1e-12


def test_parallel_edges_and_a_changed_graph():
    network = nx.MultiGraph([(1, 2), (1, 2), (2, 3)])
    assert sorted(map(sorted, nx.find_cliques(network, backend="tightknit"))) == [[1, 2], [2, 3]]
    network.add_edge(1, 3)
    assert sorted(map(sorted, nx.find_cliques(network, backend="tightknit"))) == [[1, 2, 3]]


@pytest.mark.parametrize(
    "call",
    [
        lambda **backend: nx.core_number(nx.Graph([(1, 1)]), **backend),
        lambda **backend: nx.core_number(nx.MultiGraph([(1, 2)]), **backend),
        lambda **backend: list(nx.find_cliques(nx.DiGraph([(1, 2)]), **backend)),
        lambda **backend: list(nx.find_cliques(nx.path_graph(3), [0, 2], **backend)),
        lambda **backend: list(nx.find_cliques(nx.path_graph(3), [7], **backend)),
        lambda **backend: nx.approximation.densest_subgraph(nx.path_graph(3), 0, **backend),
        lambda **backend: nx.approximation.densest_subgraph(nx.path_graph(3), method="other", **backend),
    ],
)
def test_errors_are_those_of_networkx(call):
    with pytest.raises((ValueError, nx.NetworkXException)) as expected:
        call()
    with pytest.raises(expected.type) as raised:
        call(backend="tightknit")
    assert not isinstance(raised.value, tk.InputError)


@pytest.mark.parametrize(
    "call",
    [
        lambda: nx.core_number(nx.DiGraph([(1, 2)]), backend="tightknit"),
        lambda: nx.max_weight_clique(nx.path_graph(3), backend="tightknit"),
        lambda: nx.pagerank(nx.path_graph(3), backend="tightknit"),
    ],
)
def test_what_it_cannot_do_is_declined(call):
    with pytest.raises(NotImplementedError):
        call()
