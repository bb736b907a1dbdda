"""Pictures show the result's own numbers, at any size, whatever the labels."""

import io
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import tightknit as tk
from matplotlib import pyplot
from matplotlib.colors import to_rgb
from matplotlib.patches import StepPatch
from tightknit._polish import results as polishing
from tightknit._results.canvas.figure import save
from tightknit._results.canvas.layout import place
from tightknit._results.canvas.style import BLUE, ORANGE, visible_steps

pytestmark = pytest.mark.filterwarnings("error")

KARATE = tk.examples.karate()
SOLVERS = {
    "decompose": tk.decompose,
    "kplex": lambda graph: tk.max_kplex(graph, 2),
    "polish": lambda graph: tk.polish(graph, threshold=0.3),
    "clusters": lambda graph: tk.micro_clusters(graph, threshold=0.3),
    "communities": tk.communities,
    "bound": tk.modularity_bound,
}


@pytest.fixture(autouse=True)
def no_display():
    matplotlib.use("agg")
    pyplot.close("all")
    yield
    pyplot.close("all")


def picture(result, kind="svg"):
    stream = io.BytesIO()
    save(result._draw, stream, kind)
    return stream.getvalue()


def words(result):
    texts = ElementTree.fromstring(picture(result)).iter("{http://www.w3.org/2000/svg}text")
    return {"".join(text.itertext()) for text in texts}


def staircases(ax):
    lines = [patch for patch in ax.patches if isinstance(patch, StepPatch) and not patch.get_fill()]
    return [(line.get_data().values.tolist(), line.get_data().edges.tolist()) for line in lines]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_picture_keeps_to_the_axes_given(solver):
    figure, (left, right) = pyplot.subplots(1, 2)
    room, neighbour = left.get_position().padded(1e-9), right.get_position().bounds
    assert SOLVERS[solver](KARATE).plot(ax=left) is left
    assert left.has_data()
    assert not right.has_data()
    assert right.get_position().bounds == neighbour
    for panel in set(figure.axes) - {right}:
        assert room.count_contains(panel.get_position().corners()) == 4
    assert pyplot.get_fignums() == [figure.number]


def test_axes_placed_by_hand_keep_their_place():
    ax = pyplot.figure().add_axes((0.1, 0.1, 0.8, 0.8))
    assert tk.decompose(KARATE).plot(ax) is ax
    assert ax.get_position().bounds == pytest.approx((0.1, 0.1, 0.8, 0.8))
    assert ax.child_axes[0].has_data()


def test_an_array_of_axes_is_refused():
    with pytest.raises(tk.InputError, match="one matplotlib Axes"):
        tk.decompose(KARATE).plot(pyplot.subplots(1, 2)[1])


def test_the_profile_is_the_densities_beside_the_core_numbers():
    layers = tk.decompose(KARATE)
    ax, beside = layers.plot().figure.axes
    assert staircases(ax) == [([2.625, 2.5, 2, 1], [0, 16, 18, 33, 34]), ([4, 3, 2, 1], [0, 10, 22, 33, 34])]
    colour_of_layer = np.array([bar.get_facecolor() for bar in ax.containers[0]])
    assert np.array_equal(beside.collections[-1].get_facecolors(), colour_of_layer[layers.layer_of])
    assert np.all(np.diff(colour_of_layer[:, :3] @ [0.299, 0.587, 0.114]) > 0.1), "told apart without hue"


def test_core_numbers_get_their_own_scale_beside_weights():
    ax, _, twin = tk.decompose(tk.examples.les_miserables()).plot().figure.axes
    assert [staircases(each)[0][0][0] for each in (ax, twin)] == [299 / 11, 9]


def test_a_set_system_has_a_profile_alone():
    ax = tk.decompose(tk.SetSystem([[1, 2, 3], [1, 2], [1, 2], [1, 2], [3, 4]])).plot()
    assert staircases(ax) == [([1.5, 1], [0, 2, 4])]
    assert ax.figure.axes == [ax]


def test_very_many_layers_make_a_small_file():
    pairs = np.arange(100_000)
    layers = tk.decompose(np.column_stack([2 * pairs, 2 * pairs + 1, pairs + 1]))
    [(heights, edges)] = staircases(layers.plot())
    assert (heights[0], heights[-1], edges[-1]) == (50_000, 0.5, 200_000)
    assert len(picture(layers)) < 300_000


def test_thinning_keeps_both_edges_of_a_wide_step():
    ends = np.cumsum([1] * 5_000 + [3_000] + [1] * 5_000)
    assert {0, 4_999, 5_000, 10_000} <= set(visible_steps(ends).tolist())


@pytest.mark.parametrize("power", [-400, 400])
def test_densities_beyond_floats_are_drawn_in_units(power):
    ax = tk.decompose([(1, 2, 6 * Fraction(10) ** power)]).plot()
    assert staircases(ax)[0][0] == [3]
    assert ax.get_ylabel() == f"density, in units of 1e{power:+}"


@pytest.mark.parametrize("solver", ["decompose", "kplex", "clusters"])
@pytest.mark.parametrize("vertices", [[], [1], [1, 2]])
def test_a_graph_with_no_edges_has_a_picture(solver, vertices):
    assert words(SOLVERS[solver](tk.Graph([], vertices=vertices)))


@pytest.mark.parametrize("solver", ["decompose", "kplex"])
def test_labels_are_drawn_as_written(solver):
    labels = ["$x^$", r"$\alpha$", "<b>&", "_é", "two\nlines", "\U000f0000"]
    shown = {*labels[:4], r"two\nlines", r"\U000f0000"}
    assert shown <= words(SOLVERS[solver](combinations(labels, 2)))


def test_labels_outside_the_usual_font_stay_distinct():
    shown = words(tk.max_clique([("東京", "大阪")]))
    assert {"東京", "大阪"} <= shown or {r"\u6771\u4eac", r"\u5927\u962a"} <= shown


@pytest.mark.parametrize("edges", [KARATE.edges(), [(0, leaf) for leaf in range(1, 34)], [(0, 1), (2, 3)]])
def test_vertices_are_not_drawn_on_top_of_each_other(edges):
    points = place(34, np.array(edges))
    assert 0 <= points.min() <= points.max() <= 1
    assert min(np.linalg.norm(p - q) for p, q in combinations(points, 2)) > 0.07


def test_the_matrix_of_a_plex_is_its_adjacency():
    plex = tk.max_kplex(KARATE, 3)
    ax = plex.plot()
    cells, edges = ax.images[0].get_array(), set(KARATE.edges())
    for (i, u), (j, v) in combinations(enumerate(plex), 2):
        assert tuple(cells[i, j]) == tuple(cells[j, i]) == to_rgb(BLUE if (u, v) in edges else ORANGE)
    assert [label.get_text() for label in ax.get_yticklabels()] == list(map(str, plex))


def test_a_huge_plex_is_drawn_in_blocks():
    path = np.column_stack([np.arange(19_999), np.arange(1, 20_000)])
    ax = tk.max_kplex(path, 20_000).plot()
    assert ax.images[0].get_array().shape == (500, 500, 3)
    assert ax.get_legend().get_texts()[0].get_text() == "19,999 edges"


def test_polishing_shows_edge_counts_and_cluster_sizes():
    clusters = tk.micro_clusters(KARATE, threshold=0.3)
    for result in (clusters, clusters.polished):
        ax, beside = result.plot().figure.axes
        assert list(ax.lines[0].get_ydata()) == [78, *clusters.polished.edge_counts]
        assert list(beside.containers[0].datavalues) == list(map(len, clusters))


def test_a_picture_says_when_it_leaves_clusters_out(monkeypatch):
    monkeypatch.setattr(polishing, "_MOST_CLUSTERS", 2)
    assert "The first 2 clusters of 3 or more" in words(tk.polish(KARATE, threshold=0.3))


def test_communities_show_the_value_and_the_bound():
    result = tk.communities(KARATE)
    ax, beside = result.plot().figure.axes
    bound, best = (line.get_ydata() for line in ax.lines)
    assert (bound[-1], best[-1]) == pytest.approx((float(result.upper_bound), float(result.modularity)))
    assert list(beside.containers[0].datavalues) == list(map(len, result.communities))
    assert "Gap 0.25" in words(replace(result, optimal=False, gap=Fraction(1, 4)))


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_same_result_gives_the_same_file(kind, start):
    plex = tk.max_clique(KARATE)
    assert picture(plex, kind).startswith(start)
    assert picture(plex, kind) == picture(plex, kind)


def test_the_command_needs_no_display(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "tkagg")
    monkeypatch.delenv("DISPLAY", raising=False)
    command = ["decompose", "--example", "karate", "--plot", tmp_path / "layers.PNG"]
    subprocess.run([sys.executable, "-m", "tightknit", *command], check=True, capture_output=True)
    assert (tmp_path / "layers.PNG").read_bytes().startswith(b"\x89PNG")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r'pip install "tightknit\[plot\]"'):
        tk.decompose(KARATE).plot()
