"""The backend as networkx finds it, through the installed package's entry point."""

import itertools
import os
import subprocess
import sys
from importlib.metadata import entry_points
from xml.etree import ElementTree

import networkx as nx
import pytest
import tightknit as tk
from hypothesis import given, strategies as st
from networkx.algorithms.approximation.kcomponents import _AntiGraph

pytestmark = pytest.mark.skipif(
    not entry_points(group="console_scripts", name="tightknit"), reason="tightknit is not installed"
)

needs_densest = pytest.mark.skipif(
    not hasattr(nx.approximation, "densest_subgraph"), reason="needs networkx 3.5"
)

OWN_TESTS = {
    "algorithms.approximation.tests.test_density": "densest_subgraph",
    "algorithms.tests.test_core": "core_number",
    "algorithms.tests.test_clique": "find_cliques",
    "algorithms.tests.test_max_weight_clique": "max_weight_clique",
}

# With the tests of what calls those four, and of what shares a name with something of ours.
CALLERS = (
    "algorithms.approximation.tests.test_clique",
    "algorithms.approximation.tests.test_kcomponents",
    "algorithms.community.tests.test_kclique",
    "algorithms.connectivity.tests.test_connectivity::test_brandes_erlebach",
    "algorithms.connectivity.tests.test_kcomponents",
    "algorithms.isomorphism.tests.test_isomorphism",
    "algorithms.tests.test_threshold",
    "generators.tests.test_classic",
    "generators.tests.test_lattice",
    "generators.tests.test_small",
)


@st.composite
def networks(draw, loops=True):
    rng = draw(st.randoms(use_true_random=True))
    network = nx.gnp_random_graph(rng.randint(0, 10), rng.random(), rng)
    network.add_edges_from([(v, v) for v in network if loops and rng.random() < 0.1])
    nx.set_edge_attributes(network, -1, "weight")
    return nx.relabel_nodes(network, lambda v: [v, str(v), (v, "x"), frozenset([v]), v + 0.5][v % 5])


def run_tests_of_networkx(folder, modules, *options, **environment):
    """They must pass, and each of our functions must have been reached."""
    plugins = [
        "-p",
        "no:cacheprovider",
        "-p",
        "no:hypothesispytest",
        "-p",
        "networkx.conftest",
        "--noconftest",
    ]
    report = ["--junit-xml=report.xml", "--log-level=DEBUG", "-o", "junit_logging=log"]
    modules = [f"networkx.{name}" for name in modules]
    command = [sys.executable, "-m", "pytest", *plugins, *report, *options, "--pyargs", *modules]
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    log = "".join(ElementTree.parse(folder / "report.xml").getroot().itertext())
    for function in OWN_TESTS.values():
        assert f"Using backend 'tightknit' for call to '{function}'" in log


@needs_densest
def test_the_tests_of_networkx_pass_on_the_backend(tmp_path):
    run_tests_of_networkx(tmp_path, OWN_TESTS, "--backend=tightknit", "--fallback-to-nx")


@needs_densest
def test_the_tests_of_networkx_pass_under_a_priority(tmp_path):
    run_tests_of_networkx(tmp_path, [*OWN_TESTS, *CALLERS], NETWORKX_BACKEND_PRIORITY="tightknit")


def answers(network, **backend):
    cliques = set(map(frozenset, nx.find_cliques(network, **backend)))
    size = nx.max_weight_clique(network, weight=None, **backend)[1]
    return nx.core_number(network, **backend), cliques, size


class Logged(nx.Graph):
    def add_edge(self, u, v):
        self._adj[u][v] = self._adj[v][u] = {}


VIEWS = [
    lambda network: network.subgraph(range(1, 9)),
    lambda network: network.copy(as_view=True),
    lambda network: nx.restricted_view(network, [3], [(4, 5)]),
    lambda network: nx.subgraph_view(network, filter_edge=lambda u, v: (u + v) % 3 > 0),
    lambda network: network.to_directed(as_view=True).to_undirected(as_view=True),
]


@pytest.mark.filterwarnings("ignore:Note. conversions")
@pytest.mark.parametrize(
    ("kind", "view"), [*((nx.Graph, view) for view in VIEWS), (Logged, lambda network: network)]
)
def test_views_and_subclasses_follow_changes(kind, view):
    network = kind(nx.cycle_graph(10))
    shown, seen = view(network), []
    for u, v in itertools.combinations(range(1, 7), 2):
        network.add_edge(u, v)
        seen.append(answers(shown, backend="tightknit"))
        assert seen[-1] == answers(shown)
    assert seen[0] != seen[-1]


@needs_densest
def test_a_class_that_redefines_its_edges_is_left_to_networkx():
    network = _AntiGraph(nx.path_graph(6))
    expected = nx.core_number(network)
    assert expected != nx.core_number(nx.path_graph(6))
    with nx.config.backend_priority(algos=["tightknit"]):
        assert nx.core_number(network) == expected
        assert nx.core_number(network.subgraph(range(5))) == nx.core_number(nx.complement(nx.path_graph(5)))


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


@needs_densest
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
        pytest.param(
            lambda **backend: nx.approximation.densest_subgraph(nx.path_graph(3), 0, **backend),
            marks=needs_densest,
        ),
        pytest.param(
            lambda **backend: nx.approximation.densest_subgraph(nx.path_graph(3), method="other", **backend),
            marks=needs_densest,
        ),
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
        lambda: nx.approximation.max_clique(nx.path_graph(3), backend="tightknit"),
        lambda: nx.pagerank(nx.path_graph(3), backend="tightknit"),
    ],
)
def test_what_it_cannot_do_is_declined(call):
    with pytest.raises(RuntimeError if nx.__version__.startswith("3.3") else NotImplementedError):
        call()
