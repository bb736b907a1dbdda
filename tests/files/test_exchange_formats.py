"""JSON, DOT, GDF and UCINET DL: their specifications, real writers, cuts, limits and damage."""

import contextlib
import gc
import gzip
import json
import random
import re
import warnings

import igraph
import networkx
import pandas
import pytest
import rustworkx
import tightknit as tk
from spelled_files import has_edges, opened, quietly, read
from tightknit._base import limits

PLAIN = [("a", "b c"), ("b c", "é")]
WEIGHTED = [("a", "b c", "1/2"), ("b c", "é", 4)]
NUMBERED = [(1, 2, "1/2"), (2, 3, 4)]
NAMES = list(enumerate(["a", "b c", "é"]))
LINKS = [(0, 1, 0.5), (1, 2, 4)]

JSON = {
    "D3": {
        "nodes": [{"name": name} for _, name in NAMES],
        "links": [{"source": u, "target": v, "weight": w} for u, v, w in LINKS],
    },
    "vis.js": {
        "nodes": [{"id": at + 5, "label": name} for at, name in NAMES],
        "edges": [{"from": u + 5, "to": v + 5, "weight": str(w)} for u, v, w in LINKS],
    },
    "graphology": {
        "options": {"type": "mixed"},
        "nodes": [{"key": name} for _, name in NAMES],
        "edges": [
            {"source": NAMES[u][1], "target": NAMES[v][1], "undirected": u == 0, "attributes": {"weight": w}}
            for u, v, w in LINKS
        ],
    },
    "JGF": {
        "graphs": [
            {
                "directed": False,
                "nodes": {str(at): {"label": name} for at, name in NAMES},
                "edges": [
                    {"source": str(u), "target": str(v), "metadata": {"weight": w}} for u, v, w in LINKS
                ],
            }
        ]
    },
    "Cytoscape.js": [
        *({"data": {"id": f"n{at}", "name": name}} for at, name in NAMES),
        *({"data": {"source": f"n{u}", "target": f"n{v}", "weight": w}} for u, v, w in LINKS),
    ],
    "CX": [
        {"numberVerification": [{"longNumber": 281474976710655}]},
        {"nodes": [{"@id": at, "n": name} for at, name in NAMES]},
        {"edges": [{"@id": u + 7, "s": u, "t": v} for u, v, _ in LINKS]},
        {"edgeAttributes": [{"po": u + 7, "n": "weight", "v": str(w), "d": "double"} for u, _, w in LINKS]},
        {"status": [{"error": "", "success": True}]},
    ],
    "CX2": [
        {"CXVersion": "2.0"},
        {"attributeDeclarations": [{"edges": {"weight": {"d": "double", "a": "w", "v": 4}}}]},
        {"nodes": [{"id": at, "v": {"name": name}} for at, name in NAMES]},
        {"edges": [{"id": 0, "s": 0, "t": 1, "v": {"w": 0.5}}, {"id": 1, "s": 1, "t": 2}]},
    ],
    "Neo4j": [
        *(
            {"type": "node", "id": str(at), "labels": ["X"], "properties": {"name": name}}
            for at, name in NAMES
        ),
        *(
            {
                "type": "relationship",
                "id": u,
                "start": {"id": u},
                "end": {"id": v},
                "properties": {"weight": w},
            }
            for u, v, w in LINKS * 2
        ),
    ],
    "TinkerPop": [
        {
            "id": {"@type": "g:Int32", "@value": at},
            "label": "x",
            "properties": {"name": [{"id": 9, "value": name}]},
            "outE": {
                "to": [{"id": u, "inV": v, "properties": {"weight": w}} for u, v, w in LINKS if u == at]
            },
        }
        for at, name in NAMES
    ],
    "columns": {"source": ["a", "b c"], "target": ["b c", "é"], "weight": [0.5, 4]},
    "rows": {"columns": ["from", "to", "weight"], "data": [["a", "b c", 0.5], ["b c", "é", 4]]},
    "triples": [["a", "b c", 0.5], ["b c", "é", 4]],
    "neighbours": {"a": {"b c": 0.5}, "b c": {"é": {"weight": 4}}, "é": {}},
}
# A cut anywhere in one of these shows.
CLOSED = {name: (json.dumps(value), WEIGHTED) for name, value in JSON.items()} | {
    "DOT, a chain": ('strict Graph "x y" { a -- "b c" -- é }', PLAIN),
    "DOT, defaults": (
        '/* a */ digraph { edge [weight=4]; {edge [weight=.5] a:p:n -> "b" + " c"} // b\n#c\n"b c" -> <é> }',
        WEIGHTED,
    ),
    "DOT, subgraphs": (
        'graph { rankdir=LR; subgraph s { a } "b \\\nc" -- subgraph s { é [x=1; y=2][z=3] } }',
        PLAIN,
    ),
    "DOT, labels": (
        'graph { 0 [label=a] 1 [label="b c"] 2 [label=é] 0 -- 1 [weight=0.5] 1--2[weight="4"] }',
        WEIGHTED,
    ),
    "DL, a matrix": ('dl n=3\nlabels:\na,"b c",é\ndata:\n0 .5 0\n.5 0 4 0\n4 0', WEIGHTED),
    "DL, embedded": ('DL N = 3 labels embedded data: a "b c" é\na 0 .5 0\n"b c" 0 0 4\né 0 0 0', WEIGHTED),
    "DL, lower half": ("dl n=3 format=lowerhalf diagonal=absent data:\n.5\n0 4", NUMBERED),
    "DL, upper half": ("dl n 3, format upperhalf data:\n0 .5 0\n0 4\n0", NUMBERED),
    "DL, no diagonal": ("dl n=3 diagonal absent data:\n.5 0\n.5 4\n0 4", NUMBERED),
    "DL, two modes": ('dl nr=2 nc=1 row labels: a é\ncol labels: "b c"\ndata:\n.5\n4', WEIGHTED),
}
FILES = CLOSED | {
    "JSON Lines": ("".join(json.dumps(record) + "\n" for record in JSON["Neo4j"]), WEIGHTED),
    "GDF": (
        "nodedef>name VARCHAR,label VARCHAR,x\n1,a,'p, q'\n2,'b c'\n3,\"é\",\n"
        "edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN,weight DOUBLE default 4\n"
        "1,2,true,0.5\n2,3,false,\n",
        WEIGHTED,
    ),
    "DL, edges": ('dl n=3 format=edgelist1 labels embedded data:\na "b c" .5\n"b c" é 4\n', WEIGHTED),
    "DL, neighbours": ('dl n=3 format=nodelist1 labels: a "b c" é data:\n2 1 3\n', PLAIN),
}


@pytest.mark.parametrize("case", FILES)
def test_a_layout_is_known_by_its_content(case):
    text, edges = FILES[case]
    for content in (text, gzip.compress(text.replace("\n", "\r\n").encode()), text.encode("utf-16")):
        assert has_edges(quietly(content), edges)


def by_networkx(spell):
    def written(edges, _):
        graph = networkx.Graph()
        graph.add_weighted_edges_from(edges)
        return json.dumps(spell(graph), ensure_ascii=len(edges) % 2)

    return written


def as_rustworkx(edges):
    names, graph = sorted({end for edge in edges for end in edge[:2]}), rustworkx.PyGraph()
    graph.add_nodes_from(names)
    graph.add_edges_from([(names.index(u), names.index(v), weight) for u, v, weight in edges])
    return graph, lambda name: {"label": name}, lambda weight: {"weight": str(weight)}


def rustworkx_json(edges, _):
    graph, node, edge = as_rustworkx(edges)
    return rustworkx.node_link_json(graph, node_attrs=node, edge_attrs=edge)


def rustworkx_dot(edges, _):
    """It leaves the escaping of quotes to its caller."""
    graph, _, edge = as_rustworkx(edges)
    return graph.to_dot(lambda name: {"label": name.replace('"', '\\"')}, edge)


def igraph_dot(edges, path):
    igraph.Graph.TupleList(edges, weights=True).write_dot(str(path))
    return path.read_bytes()


def by_pandas(**options):
    return lambda edges, _: pandas.DataFrame(edges, columns=["source", "target", "weight"]).to_json(**options)


AWKWARD = 'aé李 ",;{}[]#/<>=-'
WRITERS = [
    *map(by_networkx, (networkx.node_link_data, networkx.adjacency_data, networkx.cytoscape_data)),
    by_networkx(networkx.to_dict_of_dicts),
    by_pandas(orient="records"),
    by_pandas(orient="records", lines=True),
    by_pandas(orient="values"),
    by_pandas(orient="columns"),
    by_pandas(orient="index"),
    by_pandas(orient="split"),
    by_pandas(orient="table"),
    rustworkx_json,
    igraph_dot,
    rustworkx_dot,
]


@pytest.mark.parametrize("write", WRITERS)
def test_what_a_library_writes_reads_back(tmp_path, write):
    rng = random.Random(1)
    for count in range(2, 8):
        names = [f"v{''.join(rng.choices(AWKWARD, k=3))}{at}" for at in range(count)]
        edges = [
            (name, rng.choice(names[:at]), rng.randint(1, 99) / 8) for at, name in enumerate(names) if at
        ]
        assert has_edges(quietly(write(edges, tmp_path / "written")), edges)


def test_records_without_named_ends_are_a_table():
    ratings = json.dumps([{"userId": u, "movieId": v, "stars": 5} for u in (1, 2) for v in (1, 2)])
    assert "bipartite=True" in read(ratings)[1]
    graph = quietly(ratings, bipartite=True, weight="stars")
    assert has_edges(graph, [(f"left:{u}", f"right:{v}", 5) for u in (1, 2) for v in (1, 2)])


def suffix_of(case):
    return next((f"g.{name.lower()}" for name in ("DOT", "DL", "GDF") if case.startswith(name)), "g.json")


@pytest.mark.parametrize("case", CLOSED)
def test_every_cut_is_an_error(case):
    data = CLOSED[case][0].encode()
    for length in range(0, len(data), 1 + len(data) // 150):
        with pytest.raises(tk.InputError):
            read(data[:length], suffix_of(case))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("nodedef>name\na\nb\n", "cut off"),
        ("nodedef>name\nedgedef>node1,node2,weight\na,b,2\nb,c", "line 4.*cut off"),
        ('nodedef>name\nedgedef>node1,node2\na,"b', "line 3.*cut off"),
        ("nodedef>name\nedgedef>node1,node2,note,weight\na,b,x,1,2\n", "line 3.*quote"),
        ('{"source": 1, "target": 2}\n{"source": 1, "tar', "line 2.*cut off"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a"}]}', "columns="),
        ("{'a': ['b', 'c']}", "json.dump"),
        ("graph { a -> b }", "line 1.*--"),
        ("graph { a -- b }\ngraph { c }", "line 2.*second graph"),
        ("dl n=2 format=edgelist1 data:\n1 3\n", "line 2"),
        ("dl n=2 nm=2 matrix labels: x y data:\n0 1 1 0 0 2 2 0", 'weight="x" or weight="y"'),
    ],
)
def test_a_breach_is_refused(text, cause):
    with pytest.raises(tk.InputError, match=cause):
        read(text)
    assert gc.isenabled()


MANY = "{" + " ".join(map(str, range(4000))) + "}"
PAST_LIMITS = {
    "nested lists": '{"links": ' + "[" * 100_000,
    "nested records": '{"a":' * 201 + "1" + "}" * 201,
    "a long integer": '[["a", "b", ' + "9" * 5000 + "]]",
    "a large exponent": '[["a", "b", 1e999999999]]',
    "nested subgraphs": "graph " + "{" * 100_000,
    "implied edges": f"graph {{ {MANY} -- {MANY} }}",
    "columns": "nodedef>name" + ",x" * 20_000,
    "declared vertices": "dl n=2000000000 format=edgelist1 data:\n1 2\n",
}


@pytest.mark.parametrize("case", PAST_LIMITS)
def test_a_limit_is_refused_as_one(case):
    with pytest.raises(tk.LimitError):
        read(PAST_LIMITS[case])


@pytest.mark.parametrize("case", ["D3", "DOT, a chain", "GDF", "DL, edges"])
def test_the_limit_on_size_holds_for_plain_and_compressed_files(case, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", 1 << 20)
    data, path = FILES[case][0].encode() + b"\n" * (1 << 20), tmp_path / suffix_of(case)
    path.write_bytes(data)
    for source in (path, opened(gzip.compress(data))):
        with pytest.raises(tk.LimitError, match="larger than 1 MiB"):
            tk.read_graph(source)


VALUES = [
    None,
    True,
    0,
    1,
    -1,
    0.5,
    1e300,
    float("nan"),
    10**30,
    "",
    "a",
    "0",
    [],
    {},
    [[]],
    [1, 2],
    [{}],
    {"id": {}},
]
OPTIONS = [{}, {}, {"weight": False}, {"weight": True}, {"cost": "x"}, {"bipartite": True}, {"min_weight": 1}]
KEYS = sorted(set(re.findall(r'"([^"]+)":', json.dumps(JSON))))
TOKEN = re.compile(rb"\w+|.", re.DOTALL)
TOKENS = sorted({token for text, _ in FILES.values() for token in TOKEN.findall(text.encode())})
TOKENS += [b"\0", b"\r", b"!", b"9" * 30, b"-1", b"nm=2 ", b"nr=0 ", b"1e38", b" edgelist2 ", b" nodelist2 "]


def damaged_text(data, rng):
    tokens = TOKEN.findall(data)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens) + 1)
        tokens[at : at + rng.randint(0, 2)] = rng.choices(rng.choice([TOKENS, tokens]), k=rng.randint(0, 2))
    return b"".join(tokens)


def damaged_value(value, rng):
    """Still JSON, but with one part of another type, or under another key."""
    if not isinstance(value, list | dict) or not value or rng.random() < 0.15:
        return rng.choice([*VALUES, [value], {rng.choice(KEYS): value}])
    changed = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if isinstance(value, dict) and rng.random() < 0.2:
        changed[rng.choice(KEYS)] = changed.pop(key)
    else:
        changed[key] = damaged_value(value[key], rng)
    return changed


@pytest.mark.parametrize("case", FILES)
def test_damage_gives_a_graph_or_an_input_error(case, rounds=100):
    rng = random.Random(case)
    for _ in range(rounds):
        if case in JSON and rng.random() < 0.8:
            data = json.dumps(damaged_value(damaged_value(JSON[case], rng), rng)).encode()
        else:
            data = damaged_text(FILES[case][0].encode(), rng)
        with contextlib.suppress(tk.InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", tk.InputWarning)
            graph = tk.read_graph(opened(data, suffix_of(case)), **rng.choice(OPTIONS))
            assert len(set(graph.vertices)) == graph.num_vertices
            assert len(set(map(frozenset, graph.edges()))) == graph.num_edges
