"""`read_graph` beside `pandas.read_csv`, which only parses; its growth; and the memory of a whole job."""

import harness
import pandas
import seeded
import tightknit as tk

NAME = "social-11m"


def respelled(suffix, spell):
    """The same graph, with `spell(u, v)` for each line."""

    def write(path):
        with open(harness.generated(NAME)) as lines, open(path, "w") as file:
            file.writelines(spell(*line.split()) for line in lines)

    return harness.cached(f"{NAME}-{suffix}.txt", write)


def seconds(path, **options):
    return harness.timed(lambda: tk.read_graph(path, **options).num_edges)


def beside_pandas(path):
    return seconds(path)[0], harness.timed(lambda: len(pandas.read_csv(path, sep=" ", header=None)))[0]


def write_million(path):
    pandas.DataFrame(seeded.social(1_250_000)).to_csv(path, sep=" ", header=False, index=False)


def compare_with_pandas():
    ours, theirs = beside_pandas(harness.generated(NAME))
    small, their_small = beside_pandas(harness.cached("social-1m-shuffled.txt", write_million))
    short, _ = seconds(respelled("text", "v{} v{}\n".format))
    long, _ = seconds(respelled("long-text", "9606.ENSP{:0>11} 9606.ENSP{:0>11}\n".format))
    weighted, _ = seconds(respelled("weighted", lambda u, v: f"{u} {v} 1.{u[-1]}{v[-1]}\n"), weight=True)
    rows = [
        ["`pandas.read_csv`, integers", theirs, "", ""],
        ["`read_graph`, integers", ours, f"{ours / theirs:.2f} times pandas", "1"],
        ["The same, a million edges in no order", small, f"{small / their_small:.2f} times pandas", "1"],
        ["`read_graph`, text of up to 8 characters", short, f"{short / ours:.2f} times integers", "4"],
        ["`read_graph`, text of 20 characters", long, f"{long / ours:.2f} times integers", "4"],
        ["`read_graph`, integers and decimal weights", weighted, f"{weighted / ours:.2f} times integers", ""],
    ]
    harness.table(f"Reading {NAME}", ["Call", "Seconds", "Ratio", "Target: at most"], rows)


def peak(code):
    return harness.peak_bytes(f"import tightknit as tk\n{code}")


def compare_sizes():
    def row(name):
        path = str(harness.generated(name))
        elapsed, edges = seconds(path)
        return [name, edges, elapsed, 1e9 * elapsed / edges, peak(f"tk.read_graph({path!r})") / edges]

    header = ["Graph", "Edges", "Seconds", "Nanoseconds an edge", "Peak bytes an edge"]
    harness.table("Growth of `read_graph`", header, map(row, ("social-3m", NAME, "social-35m")))


def whole_job():
    path = str(harness.generated(NAME))
    per_edge = peak(f"tk.decompose(tk.read_graph({path!r}))") / tk.read_graph(path).num_edges
    header = ["Job", "Peak bytes an edge", "Target: at most"]
    harness.table(f"Memory of the whole process on {NAME}", header, [["Read and decompose", per_edge, 80]])


def main():
    compare_with_pandas()
    compare_sizes()
    whole_job()
