"""Redraw the manual's pictures with the product's own `--plot`."""

import subprocess
import sys
from pathlib import Path

PICTURES = {
    "layers": "decompose --example karate",
    "groups": "groups --example les_miserables --top 3",
    "plex": "kplex --example les_miserables -k 3",
    "clusters": "clusters --example les_miserables --threshold 0.4",
    "communities": "communities --example les_miserables",
}

for name, command in PICTURES.items():
    path = Path(__file__).with_name(f"{name}.png")
    subprocess.run([sys.executable, "-m", "tightknit", *command.split(), "--plot", path], check=True)
