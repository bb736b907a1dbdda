"""Running out of memory is an exception, after which the interpreter goes on."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="caps the address space as Linux does")

# Each call runs under a rising cap until it succeeds, so that it fails at one allocation after another.
STARVE = """
import contextlib, json, os, resource, sys, time
import numpy as np, tightknit as tk

idle = len(os.listdir("/proc/self/task"))
mapped = lambda: int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
draw = np.random.default_rng(1)
# An array with four bytes for each vertex is larger than any gap that the ballast leaves.
pairs = (200_000 * draw.random((300_000, 2)) ** 2).astype(int)
arcs = np.c_[pairs, draw.integers(1, 9, len(pairs))]
graph = tk.Graph(pairs)
open(sys.argv[1], "w").writelines(f"v{u} v{v}\\n" for u, v in pairs.tolist())
calls = {
    "read_graph": lambda: tk.read_graph(sys.argv[1], threads=2).num_edges,
    "read_sets": lambda: tk.read_sets(sys.argv[1], threads=2).num_vertices,
    "Graph": lambda: tk.Graph(pairs).num_edges,
    "decompose": lambda: len(tk.decompose(graph, threads=2)),
    "densest_pair": lambda: tk.densest_pair(pairs, threads=2).mass,
    "cliques": lambda: tk.densest(graph, cliques=3, threads=2).mass,
    "max_kplex": lambda: len(tk.max_kplex(graph, 2, threads=2)),
    "count_maximal_kplexes": lambda: tk.count_maximal_kplexes(graph, 2, min_size=7, threads=2),
    "max_flow": lambda: tk.max_flow(arcs, 0, 1, threads=2).value,
}
failures, ballast = dict.fromkeys(calls, 0), []
for name, call in calls.items():
    expected = call()
    # The call's threads end after it returns, and would give memory back.
    while len(os.listdir("/proc/self/task")) > idle:
        time.sleep(0.01)
    # The C library would serve the next call from the gaps that this one left, so they are filled first.
    resource.setrlimit(resource.RLIMIT_AS, (mapped(), resource.RLIM_INFINITY))
    with contextlib.suppress(MemoryError):
        while True:
            ballast.append(bytearray(1 << 18))
    resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
    for room in (int(1.4**step) << 17 for step in range(30)):
        resource.setrlimit(resource.RLIMIT_AS, (mapped() + room, resource.RLIM_INFINITY))
        try:
            assert call() == expected, name
            break
        except (MemoryError, tk.LimitError) as error:
            failures[name] += isinstance(error, MemoryError)
        finally:
            resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
print(json.dumps(failures))
"""

COMMAND = """
import resource, sys
from tightknit._cli import main

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (150 << 20),) * 2)
main()
"""


def python(script, *arguments):
    # Otherwise the C library keeps enough from the first call to serve the later ones.
    tuning = {"MALLOC_ARENA_MAX": "1", "MALLOC_MMAP_THRESHOLD_": "65536"}
    command = [sys.executable, "-W", "ignore", "-c", script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | tuning)


def test_readers_and_solvers_raise_and_then_give_the_same_answer(tmp_path):
    done = python(STARVE, tmp_path / "edges.txt")
    assert (done.returncode, done.stderr) == (0, "")
    failures = json.loads(done.stdout)
    assert all(failures.values()), failures


def test_the_command_says_so_in_one_line(tmp_path):
    (tmp_path / "star.txt").write_text("".join(f"0 {leaf}\n" for leaf in range(1, 9001)))
    done = python(COMMAND, "polish", tmp_path / "star.txt", "--threshold", "0.3", "--threads", 2)
    assert (done.returncode, done.stderr) == (2, "error: out of memory\n")
