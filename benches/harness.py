"""What the side-by-side benchmarks share: the corpus, generated graphs, the baseline, timing and tables."""

import csv
import functools
import multiprocessing
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

THREADS = 2
CACHE = Path(os.environ.get("TIGHTKNIT_BENCH_CACHE", Path(__file__).parent.parent / "target" / "bench-data"))
RECORDED_YARDSTICK = 0.24  # the baseline's seconds on email-Enron when the peers' times were recorded
SOLVE_YARDSTICK = 0.30  # the same, for the tables that record solve times


def corpus(name):
    if not os.environ.get("TIGHTKNIT_CORPUS"):
        sys.exit("this benchmark needs real graphs: set TIGHTKNIT_CORPUS, as docs/benchmarks.md describes")
    return Path(os.environ["TIGHTKNIT_CORPUS"], name)


def data(name):
    return corpus("data") / name


def short(path):
    return Path(path).name.split(".txt")[0]


def answers(table):
    with open(corpus(f"answers/{table}.tsv"), newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def cached(name, make):
    """The file `name` in the cache, which `make(path)` writes if it is not there."""
    path = CACHE / name
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"partial-{name}")
        shutil.rmtree(partial, ignore_errors=True)
        make(partial)
        partial.rename(path)
    return path


def require_disk(gigabytes):
    """Stop unless the cache and the temporary folder have so much room."""
    CACHE.mkdir(parents=True, exist_ok=True)
    for folder in (CACHE, tempfile.gettempdir()):
        if (free := shutil.disk_usage(folder).free / 1e9) < gigabytes:
            sys.exit(f"this benchmark needs {gigabytes} GB free in {folder}, which has {free:.0f}")


def generated(name):
    """The edge list of one of make_graph.py's graphs."""
    command = [sys.executable, corpus("tools/make_graph.py"), name]
    return cached(
        f"{name}.txt", lambda path: subprocess.run([*command, path], check=True, capture_output=True)
    )


def baseline_seconds(name):
    """The solve time of the corpus's textbook decomposition on graphs/`name`."""
    import gzip
    import resource

    compiler = ["g++", "-O3", "-std=c++17", corpus("tools/baseline.cpp"), "-o"]
    program = cached("baseline", lambda path: subprocess.run([*compiler, path], check=True))
    packed = data(f"graphs/{name}.txt.gz")
    edges = cached(f"{name}.txt", lambda path: path.write_bytes(gzip.decompress(packed.read_bytes())))

    def lift_stack_limit():
        hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
        resource.setrlimit(resource.RLIMIT_STACK, (hard, hard))

    run = subprocess.run(
        [program, edges], check=True, capture_output=True, text=True, preexec_fn=lift_stack_limit
    )
    return float(re.search(r"solve_seconds (\S+)", run.stderr)[1])


@functools.cache
def yardstick():
    """The baseline's seconds on email-Enron, in this run."""
    return statistics.median(baseline_seconds("email-Enron") for _ in range(3))


def scaled(recorded_seconds, recorded_yardstick=RECORDED_YARDSTICK):
    """A peer's recorded time, as this machine would take it today."""
    return float(recorded_seconds) * yardstick() / recorded_yardstick


def timed(call, repeats=3):
    """The median seconds of `call()`, and its last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def limited(call, most_seconds):
    """The best seconds of a peer's `call()` and its result, or None if it is stopped after `most_seconds`."""

    def repeat():
        for _ in range(3):
            theirs.send(timed(call, 1))

    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=repeat)
    child.start()
    theirs.close()  # So that a failure ends the wait.
    runs = []
    while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 1 and ours.poll(most_seconds):
        runs.append(ours.recv())
    child.kill()
    child.join()
    return min(runs, key=lambda run: run[0], default=(float(most_seconds), None))


def peak_bytes(code):
    """The peak resident memory of a new Python process that runs `code`, on Linux."""
    # ru_maxrss would count this process too, from before the child's exec.
    report = "\nprint(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"
    run = subprocess.run([sys.executable, "-c", code + report], check=True, capture_output=True, text=True)
    return int(run.stdout.split()[-1]) * 1024


def table(title, header, rows):
    """Print a Markdown table. Floats get three significant digits."""

    def cell(value):
        if isinstance(value, float):
            return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
        return f"{value:,}" if type(value) is int else str(value)

    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


def against_solve_times(peer, rows, shown, seconds):
    """Print `seconds(row, graph, threads)` against each row's recorded time, of one thread's solve alone."""
    import tightknit as tk

    lines, gains = [], []
    for row in rows:
        graph = tk.read_graph(data(row["input"]), weight=False)
        theirs = scaled(row["peer_seconds"], SOLVE_YARDSTICK)
        one, two = seconds(row, graph, 1), seconds(row, graph, 2)
        gains.append((theirs / one, theirs / two))
        lines.append([short(row["input"]), *(row[column] for column in shown), theirs, one, two, *gains[-1]])
    for title, summary in [("geometric mean", statistics.geometric_mean), ("worst row", min)]:
        lines.append([title, *[""] * (len(shown) + 3), *map(summary, zip(*gains, strict=True))])
    table(
        f"Solve against solve. The seconds of {peer} are recorded ones, scaled to this machine",
        ["graph", *shown, "peer, s", "1 thread, s", "2 threads, s", "gain, 1 thread", "gain, 2 threads"],
        lines,
    )
