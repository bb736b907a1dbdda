"""300 million edges in Parquet, through DuckDB, with planted layers that are known. This needs Linux.

Each vertex of the background sends at most `MOST_SENT` edges, so no set of them is denser than that. The
planted cliques send none to the background. So the layers denser than `MOST_SENT` are exactly the cliques.
"""

import os
import shutil
import tempfile
import threading
import time
from fractions import Fraction

import harness
import numpy as np
import tightknit as tk

from .scale import apart, peak_megabytes

PIECES, PIECE_VERTICES, MOST_SENT = 30, 1_000_000, 64
CLIQUES = (2000, 1000, 500, 200)
PLANTED = sum(CLIQUES)


def scrambled(vertices):
    """One to one, since the factor is odd."""
    return vertices * 2_654_435_761 % 2**32


def cliques():
    starts = np.cumsum([0, *CLIQUES])
    return [np.arange(start, start + size) for start, size in zip(starts, CLIQUES, strict=False)]


def generate(folder):
    import pyarrow
    import pyarrow.parquet

    folder.mkdir()
    inner = np.hstack([members[np.array(np.triu_indices(len(members), 1))] for members in cliques()])
    for piece in range(PIECES):
        draw = np.random.default_rng(piece)
        sent = np.minimum(4.1 * (1 - draw.random(PIECE_VERTICES)) ** -0.75, MOST_SENT).astype(int)
        tails = np.repeat(PLANTED + piece * PIECE_VERTICES + np.arange(PIECE_VERTICES), sent)
        heads = (PIECES * PIECE_VERTICES * draw.random(len(tails)) ** 2).astype(np.int64)
        ends = scrambled(np.hstack([[tails, heads], inner[:, piece::PIECES]]))
        table = pyarrow.table({"source": ends[0], "target": ends[1]})
        pyarrow.parquet.write_table(table, folder / f"part-{piece}.parquet")


def solve(call, folder):
    free = [shutil.disk_usage(tempfile.gettempdir()).free]

    def watch_disk():
        while True:
            free.append(shutil.disk_usage(tempfile.gettempdir()).free)
            time.sleep(0.5)

    threading.Thread(target=watch_disk, daemon=True).start()
    start = time.perf_counter()
    top = getattr(tk.scale, call)(folder, threads=2)
    seconds = time.perf_counter() - start
    top.verify()
    planted = [(set(scrambled(each).tolist()), Fraction(len(each) - 1, 2)) for each in cliques()]
    if call == "densest":
        assert (set(top), top.density) == planted[0]
        work = [1, "", ""]
    else:
        assert [(set(layer), layer.density) for layer in top if layer.density > MOST_SENT] == planted
        work = [len(top), top.passes, len(top.edge_counts)]
    return [call, seconds, sum(os.times()[:2]), peak_megabytes(), *work, (free[0] - min(free)) / 1e9]


def main():
    harness.require_disk(35)
    folder = harness.cached("planted-300m", generate)
    header = ["Call", "Seconds", "CPU seconds", "Peak MB", "Layers", "Full passes", "Rounds", "GB spilled"]
    rows = (apart(solve, call, str(folder)) for call in ("densest", "top_layers"))
    harness.table("From a folder of Parquet files", header, rows)
