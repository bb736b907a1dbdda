"""The Python side of the readers under atheris: any bytes must give a result or an `InputError`.

The first three bytes choose the reader, the options and the file's name.
"""

import contextlib
import io
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["tightknit"]):
    import tightknit as tk
    from tightknit import read_graph, read_sets

OPTIONS = (
    *({}, {}, {"weight": True}, {"weight": False}, {"weight": "w"}, {"cost": "weight"}),
    *({"header": True}, {"header": False}, {"columns": (1, 0)}, {"columns": "a,b"}, {"decimal": ","}),
    *(
        {"delimiter": ";"},
        {"format": "matrix"},
        {"format": "bipartite"},
        {"format": "csv"},
        {"format": "long"},
    ),
)
SUFFIXES = ("txt", "graph", "mtx", "net", "clq", "sif", "adjlist", "hgr", "json", "dot", "gdf", "dl")


def read(data):
    if len(data) < 3:
        return
    reader = read_sets if data[0] % 4 == 3 else read_graph
    file = io.BytesIO(data[3:])
    file.name = f"g.{SUFFIXES[data[2] % len(SUFFIXES)]}"
    with contextlib.suppress(tk.InputError):
        reader(file, **OPTIONS[data[1] % len(OPTIONS)])


warnings.simplefilter("ignore", tk.InputWarning)
atheris.Setup(sys.argv, read)
atheris.Fuzz()
