"""Redraw the manual's pictures, or those named, with the product's own `--plot`."""

import subprocess
import sys
import tempfile
from pathlib import Path

PICTURES = {
    "layers": "decompose --example karate",
    "groups": "groups --example les_miserables --top 3",
    "ring": "groups reviews.csv --bipartite --discount-hubs --top 1",
    "plex": "kplex --example les_miserables -k 3",
    "clusters": "clusters --example les_miserables --threshold 0.4",
    "communities": "communities --example les_miserables",
}

HERE = Path(__file__).resolve().parent
PAGE = (HERE.parent / "review-rings.md").read_text("utf-8")

with tempfile.TemporaryDirectory() as folder:
    # The page's first example writes reviews.csv.
    writer = PAGE.partition("```python")[2].partition("```")[0]
    subprocess.run([sys.executable, "-c", writer], cwd=folder, check=True)
    for name in sys.argv[1:] or PICTURES:
        words = [*PICTURES[name].split(), "--plot", HERE / f"{name}.png"]
        subprocess.run([sys.executable, "-m", "tightknit", *words], cwd=folder, check=True)
