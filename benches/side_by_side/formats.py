"""How time and memory grow with the file in JSON, DOT, GDF and UCINET DL."""

import json

import harness
import seeded
import tightknit as tk

SIZES = (50_000, 500_000)


def node_link(names, rows):
    links = [{"source": u, "target": v, "weight": weight} for u, v, weight in rows]
    return json.dumps({"directed": False, "nodes": [{"id": name} for name in names], "links": links})


def cytoscape(names, rows):
    edges = [{"data": {"source": u, "target": v, "weight": weight}} for u, v, weight in rows]
    return json.dumps({"elements": {"nodes": [{"data": {"id": name}} for name in names], "edges": edges}})


def neo4j(names, rows):
    nodes = [{"type": "node", "id": name, "labels": ["User"]} for name in names]
    links = [
        {"type": "relationship", "id": at, "start": {"id": u}, "end": {"id": v}, "properties": {"weight": w}}
        for at, (u, v, w) in enumerate(rows)
    ]
    return "\n".join(map(json.dumps, nodes + links))


def lines(opening, line, closing=""):
    def spell(names, rows):
        start = opening.format(count=len(names), names="\n".join(names))
        return start + "".join(line.format(*row) for row in rows) + closing

    return spell


FORMATS = {
    "node-link.json": node_link,
    "cytoscape.json": cytoscape,
    "neo4j.jsonl": neo4j,
    "graph.dot": lines("graph {{\n", "{} -- {} [weight={}];\n", "}\n"),
    "graph.gdf": lines("nodedef>name\n{names}\nedgedef>node1,node2,weight DOUBLE\n", "{},{},{}\n"),
    "edges.dl": lines("dl n={count} format=edgelist1 labels embedded data:\n", "{} {} {}\n"),
}


def measure(name, size, idle):
    """The file's bytes, the seconds, and the peak bytes above those of a process that reads nothing."""

    def write(path):
        ends = seeded.social(size)
        rows = [(f"user{u}", f"user{v}", (u + v) % 40 / 4 + 1) for u, v in ends.tolist()]
        path.write_text(FORMATS[name]([f"user{vertex}" for vertex in range(ends.max() + 1)], rows))

    path = harness.cached(f"{size}-{name}", write)
    peak = harness.peak_bytes(f"import tightknit as tk; tk.read_graph({str(path)!r})")
    return path.stat().st_size, harness.timed(lambda: tk.read_graph(path))[0], peak - idle


def main():
    idle = harness.peak_bytes("import tightknit as tk; tk.read_graph")

    def row(name):
        small, large = (measure(name, size, idle) for size in SIZES)
        growth = (after / before for before, after in zip(small, large, strict=True))
        return [name, large[0] / 1e6, large[1], large[2] / 1e6, *growth]

    header = ["File", "MB", "Seconds", "Peak MB", "Growth of file", "Of time", "Of memory"]
    harness.table(f"From about {SIZES[0]:,} edges to {SIZES[1]:,}", header, map(row, FORMATS))
