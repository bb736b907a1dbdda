"""What every long call shares: progress, threads, the GIL, Ctrl-C and forks."""

import multiprocessing
import os
import signal
import threading

import numpy as np
import pytest
import tightknit as tk

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals as POSIX has them")


@pytest.fixture(scope="module")
def endless():
    """A graph with 3 ** 30 maximal cliques, which only a stop can end the counting of."""
    return tk.Graph([(u, v) for u in range(90) for v in range(u) if u // 3 != v // 3])


class EnoughError(Exception):
    pass


def top_density(graph):
    return tk.decompose(graph, threads=2)[0].density


def test_progress_ends_at_its_total():
    edges = (3000 * np.random.default_rng(1).random((20_000, 2)) ** 2).astype(int)
    graph, seen = tk.Graph(edges), []
    tk.decompose(graph, progress=seen.append)
    assert all(report.done <= report.total for report in seen)
    assert seen[-1].done == seen[-1].total == graph.num_vertices


def test_a_path_is_read_under_the_calls_own_progress(tmp_path):
    (tmp_path / "edges.txt").write_text("1 2\n")
    seen = []
    tk.decompose(tmp_path / "edges.txt", progress=seen.append).verify(progress=seen.append)
    stages = [report.stage for report in seen]
    assert stages[0].startswith("reading")
    assert stages[-1] == "verifying"


def test_an_exception_from_progress_stops_the_call(endless):
    def enough(_report):
        raise EnoughError

    with pytest.raises(EnoughError):
        tk.count_maximal_cliques(endless, progress=enough)


@posix_only
def test_another_thread_runs_during_a_call_and_its_ctrl_c_stops_it(endless, ctrl_c):
    started = threading.Event()

    def interrupt():
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        tk.count_maximal_cliques(endless, progress=lambda _report: started.set())


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_solves_after_its_parent_has():
    graph = tk.examples.les_miserables()
    expected = top_density(graph)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(top_density, [graph]).get(60) == expected


@pytest.mark.parametrize("option", [{"threads": 0}, {"threads": 1.5}, {"threads": "2"}, {"progress": "bar"}])
def test_bad_options_are_named(option):
    with pytest.raises(tk.InputError, match=next(iter(option))):
        tk.decompose([(0, 1)], **option)
