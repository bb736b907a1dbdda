"""`read_sets`."""

import contextlib
import gzip
import io
import json
import warnings
from collections import Counter
from fractions import Fraction

import pytest
import tightknit as tk
from corpus import ROOT
from hypothesis import given, settings, strategies as st
from oracles.objects import costs_of, sets_of

pytestmark = pytest.mark.filterwarnings("error::tightknit.InputWarning")

NAMES = ["tea", "Zoë", "NA", "007", "c#", "#tag"]


def read(content, name="", **options):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return tk.read_sets(file, **options)


def members(content, name="", **options):
    return [members for members, _ in sets_of(read(content, name, **options))]


def families(labels):
    return st.lists(st.lists(st.sampled_from(labels), min_size=1, max_size=4), min_size=1, max_size=6)


@settings(max_examples=40)
@given(
    families([1, 2, 30, -4, 2**70]) | families(NAMES).map(lambda family: [["tea", "NA", "c#"], *family]),
    st.sampled_from([" ", "\t", ",", ", ", ";", "|"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.booleans(),
)
def test_every_format_reads_back(family, delimiter, end, encoding, multiset):
    expected = sets_of(tk.SetSystem(family, multiset=multiset))
    incidences = [(f"s{index}", member) for index, row in enumerate(family) for member in row]
    contents = [
        end.join(delimiter.join(map(str, row)) for row in family),
        end.join(f"{member}{delimiter}{name}" for name, member in [("Set", "Member"), *incidences]),
        json.dumps({"incidences": [{"edge": name, "node": member} for name, member in incidences]}),
    ]
    if delimiter == " ":  # There a row that opens with #tag is a comment.
        contents[1] = end.join(f"{name} {member}" for name, member in [("Set", "Member"), *incidences])
    for content in contents:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", tk.InputWarning)
            assert sets_of(read(gzip.compress(content.encode(encoding)), multiset=multiset)) == expected


@settings(max_examples=100)
@given(
    st.lists(st.sampled_from([*'120x,;"{}[]:%# \n', "10", "-1", "set", "member", '"incidences"', '"edge"'])),
    st.sampled_from([None, "lines", "long", "edgelist", "hmetis", "hif"]),
)
def test_any_text_gives_sets_or_an_input_error(pieces, format):
    with warnings.catch_warnings(), contextlib.suppress(tk.InputError):
        warnings.simplefilter("ignore", tk.InputWarning)
        assert isinstance(read("".join(pieces), format=format), tk.SetSystem)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("whole milk\nrye bread,whole milk,,\n", {}, [{"whole milk"}, {"rye bread", "whole milk"}]),
        ('"Red, Inc." Blue\nBlue\n', {}, [{"Red, Inc.", "Blue"}, {"Blue"}]),
        ("Uno, T.;Sato, K.\nSato, K.;Li, X.\n", {}, [{"Uno, T.", "Sato, K."}, {"Sato, K.", "Li, X."}]),
        ("#baskets\n% more\n1 2 \n\n3\n", {}, [{1, 2}, {3}]),
        ("# tags\n#python #rust\n#rust\n", {}, [{"#python", "#rust"}, {"#rust"}]),
        ("Item1,Item2,Item3\na,b,\nb,c,d\n", {"header": True}, [{"a", "b"}, {"b", "c", "d"}]),
        ("", {}, []),
        ("007 1\n7 2\n007 3\n", {"format": "long"}, [{1, 3}, {2}]),
        ("film,actor\n1,x\n2,y\n1,y\n", {}, [{"x", "y"}, {"y"}]),
        (",author,paper_id\n0,x,p\n1,y,p\n", {}, [{"x", "y"}]),
        ("day,who,what\nmon,x,p\ntue,y,p\n", {"columns": ("what", "who")}, [{"x", "y"}]),
        ("basket,item\np,item\np,tea\n", {}, [{"item", "tea"}]),
        ("order,product\na,b,c\nd\n", {}, [{"order", "product"}, {"a", "b", "c"}, {"d"}]),
        ("u v\n1 2\n1 3\n", {}, [{1, 2}, {1, 3}]),
        ("Source,Target\na,b\nb,a\n", {}, [{"a", "b"}, {"a", "b"}]),
    ],
)
def test_files_as_people_have_them(content, options, expected):
    assert members(content, **options) == expected


def test_weights_costs_and_notes():
    system = read("set;member;Weight\np;x;0,5\nq;x;2\np;y;0,5\n", cost={"x": 3, "y": 1})
    assert (sets_of(system), costs_of(system)) == (
        [({"x", "y"}, Fraction(1, 2)), ({"x"}, 2)],
        {"x": 3, "y": 1},
    )
    assert sets_of(read("a b\nc\n", weight=[2, 3])) == [({"a", "b"}, 2), ({"c"}, 3)]
    assert read("1 2\n\n3\n").notes == (
        "read one set a line, with blanks between the members",
        "dropped 1 empty set",
    )


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("p x\np y\nq x\nq z\n", 'format="long"'),
        ("2 3\n1 2\n2 3\n", 'format="hmetis"'),
        ("InvoiceNo,StockCode,Quantity\nA1,x,6\nA1,y,2\n", "columns="),
        ("a b\n" * 5 + "a,b\n", "delimiter="),
    ],
)
def test_a_doubtful_file_names_the_option_that_settles_it(content, remedy):
    with pytest.warns(tk.InputWarning, match=remedy):
        read(content)


def test_hmetis():
    content = "% a comment\n2 4 11\n5 1 2\n% another\n7 2 3\n1\n2\n3\n4\n"
    system = read(content, "x.hgr")
    assert sets_of(system) == [({1, 2}, 5), ({2, 3}, 7)]
    assert costs_of(system) == {1: 1, 2: 1, 3: 1, 4: 1}
    system = read(content, format="hmetis", weight=False, cost="weight")
    assert (system.is_weighted, costs_of(system)) == (False, {1: 1, 2: 2, 3: 3, 4: 4})
    for count in (12, 50_000):
        assert read(f"{count} 5\n" + "1 2 4\n" * count).num_sets == count
        assert read(f"{count} 5\n" + "1 2 4\n" * (count + 1)).num_sets == count + 2


def test_hif():
    document = {
        "nodes": [{"node": "alone", "attrs": {"size": 0.1}}, {"node": 2.0, "weight": 3}],
        "edges": [{"edge": "e", "weight": 0.1}, {"edge": "f", "attrs": {"weight": 2}}, {"edge": "empty"}],
        "incidences": [{"edge": "f", "node": 2}, {"edge": "e", "node": "2"}, {"edge": "e", "node": 2}],
    }
    system = read(json.dumps(document), cost="size")
    assert sets_of(system) == [({2, "2"}, Fraction(1, 10)), ({2}, 2)]
    assert costs_of(system) == {"alone": Fraction(1, 10), 2: 1, "2": 1}
    assert costs_of(read(json.dumps(document), cost="weight"))[2] == 3


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("3 4\n1 2\n", {"format": "hmetis"}, "declares 3 sets.*cut off"),
        ("1 4\n1 2\n3 4\n", {"format": "hmetis"}, "line 3"),
        ("1 4\n0 1\n", {"format": "hmetis"}, "line 2.*from 1 to 4"),
        ("1 2 10\n1 2\n5\n", {"format": "hmetis"}, "2 vertex weights"),
        ("1 2 10\n1 2\n5\n0\n", {"format": "hmetis", "cost": "weight"}, "cost"),
        ("1 2 1\n-3 1 2\n", {"format": "hmetis"}, "line 2"),
        ("1 900000000000\n1\n", {"format": "hmetis"}, "limit"),
        ("set,member,weight\np,x,1\np,y,2\n", {}, "line 3 gives the set 'p' another weight than line 2"),
        ("set,member\np,x\np,\n", {}, "line 3"),
        ("basket,item\np,x\np,\nq,x\nq,y\n", {}, "line 3: the member is missing.*lines"),
        ("basket,item\np,x\np,rye, sliced\nq,x\nq,y\n", {}, "line 3.*3 fields"),
        ("source,target\na,b\nb\nb,c\nc,d\n", {}, "line 3: the target is missing"),
        ("a b\n", {"weight": True}, "no place for weights"),
        ("a b\n", {"format": "sets"}, "format must be"),
        ('{"incidences": [\n{"edge": 1,', {}, "line 2.*cut off"),
        ('{"a": [1, 2]}', {}, "not HIF"),
        ('{"incidences": {}}', {}, "list of objects"),
        ('{"incidences": [{"edge": 1, "node": true}]}', {}, "text or an integer"),
        ('{"incidences": [{"edge": 1, "node": 1e999999999}]}', {}, "text or an integer"),
        (
            '{"edges": [{"edge": 1, "weight": 1e999999999}], "incidences": [{"edge": 1, "node": 1}]}',
            {},
            "exponent",
        ),
        ('{"edges": [{"edge": 1, "weight": 1}, {"edge": 1, "weight": 2}], "incidences": []}', {}, "disagree"),
        pytest.param('{"incidences": ' + "[" * 500_000, {}, "nested", id="deep"),
        ("[[1, 2], [3]]", {}, "not HIF"),
        ("<!DOCTYPE html>", {}, "web page"),
    ],
)
def test_bad_files_name_their_cause(content, options, message):
    with pytest.raises(tk.InputError, match=message) as refusal:
        read(content, "sets.txt", **options)
    assert refusal.value.path == "sets.txt" or "format must" in message


def hif_files(pattern):
    return (
        [pytest.param(path, id=path.name) for path in sorted(ROOT.glob(f"data/hif/{pattern}"))]
        if ROOT
        else []
    )


@pytest.mark.parametrize("path", hif_files("compliant/*.json") + hif_files("*.json"))
def test_compliant_hif_reads_in_silence(path):
    expected = {}
    for incidence in json.loads(path.read_bytes())["incidences"]:
        expected.setdefault(incidence["edge"], set()).add(incidence["node"])
    found = [members for members, _ in sets_of(tk.read_sets(path))]
    assert Counter(map(frozenset, found)) == Counter(map(frozenset, expected.values()))


@pytest.mark.parametrize("path", hif_files("non-compliant/*.json"))
def test_other_hif_is_refused_if_its_sets_are_in_doubt(path):
    is_in_doubt = any(word in path.name for word in ("without_id", "float", "missing", "empty"))
    with pytest.raises(tk.InputError) if is_in_doubt else pytest.warns(tk.InputWarning, match="ignored"):
        tk.read_sets(path)


@pytest.mark.parametrize("name", ["ibm01.hgr", "ibm01.weight.hgr"])
def test_real_hmetis_is_known_by_name_or_by_content(corpus, name):
    path = corpus / "data" / "sets" / name
    for system in (tk.read_sets(path), read(path.read_bytes())):
        assert (system.num_sets, system.num_vertices, system.is_weighted) == (14111, 12752, False)
