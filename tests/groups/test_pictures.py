"""Pictures of sets and groups show their own members and edges, at any size."""

from itertools import combinations

import matplotlib
import numpy as np
import pytest
import tightknit as tk
from commands import run
from matplotlib import pyplot

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def no_display():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def drawn(ax):
    return {text.get_text() for text in ax.texts}, len(ax.collections[0].get_segments())


def test_each_group_is_a_network_with_its_labels():
    found = tk.dense_groups([*combinations("abcde", 2), *combinations("xyz", 2), ("a", "x")])
    assert [drawn(ax) for ax in found.plot().figure.axes] == [(set("abcde"), 10), (set("xyz"), 3)]


@pytest.mark.parametrize("options", [{}, {"cliques": 3}])
def test_a_densest_set_has_a_picture(options):
    assert drawn(tk.densest([*combinations("abcd", 2), ("a", "x")], **options).plot()) == (set("abcd"), 6)


def test_a_picture_says_when_it_leaves_groups_out():
    axes = tk.dense_groups(np.arange(40).reshape(-1, 2), top=None).plot().figure.axes
    assert (len(axes), axes[0].get_title()) == (12, "Group 0 of 20: 2 vertices, density 0.5")


def test_a_large_set_is_a_matrix_beside_a_few_of_its_members():
    ring = np.arange(5000)
    matrix, network = tk.densest(np.column_stack([ring, np.roll(ring, 1)])).plot().figure.axes
    assert max(matrix.images[0].get_array().shape) <= 150
    assert (network.get_title(), drawn(network)[1]) == ("24 closely joined members", 23)


def test_a_block_is_a_matrix_with_its_fullest_rows_and_columns_first():
    edges = [("cy", 1), ("cy", 2), ("bo", 0), ("bo", 1), ("bo", 2), ("al", 0), ("al", 1), ("al", 2)]
    ax = tk.densest(tk.Graph(edges, bipartite=True)).plot()
    rows, columns = (
        [text.get_text() for text in side] for side in (ax.get_yticklabels(), ax.get_xticklabels())
    )
    assert (rows[-1], columns[-1]) == ("cy", "0")
    assert ax.images[0].get_array().tolist() == [[1, 1, 1], [1, 1, 1], [1, 1, 0]]


def test_a_set_system_is_a_matrix_of_the_sets_inside():
    ax = tk.densest(tk.SetSystem([[1, 2, 3], [1, 2], [1, 3], [2, 3], [3, 4]])).plot()
    assert (ax.get_ylabel(), ax.get_xlabel(), ax.images[0].get_array().sum()) == (
        "members (3)",
        "sets (4)",
        9,
    )


def test_groups_keep_to_the_axes_given():
    figure, (left, right) = pyplot.subplots(1, 2)
    room = left.get_position().padded(1e-9)
    assert tk.dense_groups(tk.examples.karate()).plot(left) is left
    assert [room.count_contains(ax.get_position().corners()) for ax in figure.axes if ax is not right] == [
        4
    ] * 3


@pytest.mark.parametrize("line", ["groups", "densest", "densest --size 1", "densest --cliques 3"])
@pytest.mark.parametrize("text", ["a a\n", "a b\n"])
def test_the_commands_draw_even_the_least_answer(line, text, tmp_path):
    assert run(*line.split(), "-", "--plot", tmp_path / "it.svg", stdin=text).status == 0
    assert "<svg" in (tmp_path / "it.svg").read_text("utf-8")


def test_every_member_of_a_small_group_is_named():
    found = tk.dense_groups(tk.examples.les_miserables(), top=3)
    assert [drawn(ax)[0] for ax in found.plot().figure.axes] == list(map(set, found))
