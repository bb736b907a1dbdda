"""Two small, well-known networks to try things on."""

from __future__ import annotations

from collections.abc import Iterator as _Iterator

from ._data.graph import Graph as _Graph

__all__ = ["karate", "les_miserables"]

# "3:7,12x5" joins vertex 3 to vertex 7 with weight 1, and to vertex 12 with weight 5.
_FRIENDSHIPS = """
0:1,2,3,4,5,6,7,8,10,11,12,13,17,19,21,31 1:2,3,7,13,17,19,21,30 2:3,7,8,9,13,27,28,32 3:7,12,13 4:6,10
5:6,10,16 6:16 8:30,32,33 9:33 13:33 14:32,33 15:32,33 18:32,33 19:33 20:32,33 22:32,33 23:25,27,29,32,33
24:25,27,31 25:31 26:29,33 27:33 28:31,33 29:32,33 30:32,33 31:32,33 32:33
"""

_CHARACTERS = """
Anzelma Babet Bahorel Bamatabois BaronessT Blacheville Bossuet Boulatruelle Brevet Brujon Champmathieu
Champtercier Chenildieu Child1 Child2 Claquesous Cochepaille Combeferre Cosette Count CountessDeLo
Courfeyrac Cravatte Dahlia Enjolras Eponine Fameuil Fantine Fauchelevent Favourite Feuilly Gavroche Geborand
Gervais Gillenormand Grantaire Gribier Gueulemer Isabeau Javert Joly Jondrette Judge Labarre Listolier
LtGillenormand Mabeuf Magnon Marguerite Marius MlleBaptistine MlleGillenormand MlleVaubois MmeBurgon MmeDeR
MmeHucheloup MmeMagloire MmePontmercy MmeThenardier Montparnasse MotherInnocent MotherPlutarch Myriel
Napoleon OldMan Perpetue Pontmercy Prouvaire Scaufflaire Simplice Thenardier Tholomyes Toussaint Valjean
Woman1 Woman2 Zephine
"""

_ENCOUNTERS = """
0:25x2,58,70x2 1:9x3,15x4,25,31,37x6,39x2,58,59x2,70x6,73
2:6x4,17x5,21x6,24x4,30x3,31x5,35,40x5,46x2,49,55,67x2 3:8,10x2,12,16,27,39,42x2,73x2 4:34,49
5:23x3,26x4,27x3,29x4,44x4,71x4,76x3 6:17x9,21x12,24x10,30x6,31x5,35x3,40x7,46,49x5,55,67x2,73 7:70
8:10x2,12x2,16x2,42x2,73x2 9:15,25,31,37x3,59,70x3 10:12x2,16x2,42x3,73x3 11:62 12:16x2,42x2,73x2
13:14x3,31x2 14:31x2 15:24,25,37x4,39,58,59x2,70x4,73 16:42x2,73x2
17:21x13,24x15,30x5,31x6,35,40x5,46x2,49x5,67x2 18:34x3,39,45,49x21,51x2,58x4,70,71,72x2,73x31,75 19:62x2
20:62 21:24x17,25,30x6,31x7,35x2,40x5,46x2,49x9,55,67x3 22:62 23:26x3,27x4,29x5,44x3,71x3,76x4
24:30x6,31x7,35x3,39x6,40x5,46,49x7,55,67x4,73x4 25:37,46,49x5,58x2,59,70x3 26:27x3,29x3,44x4,71x4,76x3
27:29x4,39x5,44x3,48x2,58x2,65,69x2,70,71x3,73x9,76x4 28:36x2,39,60x3,73x8 29:44x3,71x3,76x4
30:31x2,35,40x5,46,49,67x2 31:35,37,39,40x3,46,49x4,53x2,55,59,67,70,73 32:62 33:73 34:45,47,49x12,51x9,73x2
35:40x2,55,67 37:39,58,59x2,70x5,73 38:73 39:58,59,69,70x5,72,73x17,74,75 40:46,49x2,55,67x2 41:53 42:73x3
43:73 44:71x4,76x3 45:49,51x2 46:49,61x3 47:58 48:73 49:51x6,66,70x2,71,73x19 50:56x6,62x8,73x3
51:52,57,73x2 54:73 56:62x10,73x3 57:66 58:70x13,73x7 59:70,73 60:73 62:63,64,73x5 65:69x2 66:70 68:73
69:73x3 70:73x12 71:76x3 72:73 73:74x2,75x3
"""


def karate() -> _Graph:
    """Zachary's karate club: 34 members, numbered from 0, and 78 friendships, with no weights.

    The data are Wayne Zachary's (1977). Vertex 0 is the instructor and vertex 33 the president.

    >>> import tightknit as tk
    >>> club = tk.examples.karate()
    >>> club.num_vertices, club.num_edges
    (34, 78)
    """
    return _Graph([(u, v) for u, v, _ in _edges(_FRIENDSHIPS)], vertices=range(34))


def les_miserables() -> _Graph:
    """The 77 characters of Les Misérables, by name, and the 254 pairs of them that appear together.

    A weight is how often a pair does so. The data are Donald Knuth's, from the Stanford GraphBase (1993).

    >>> import tightknit as tk
    >>> novel = tk.examples.les_miserables()
    >>> novel.is_weighted, "Valjean" in novel.vertices
    (True, True)
    """
    names = _CHARACTERS.split()
    return _Graph([(names[u], names[v], weight) for u, v, weight in _edges(_ENCOUNTERS)], vertices=names)


def _edges(text: str) -> _Iterator[tuple[int, int, int]]:
    for entry in text.split():
        vertex, _, neighbours = entry.partition(":")
        for item in neighbours.split(","):
            neighbour, _, weight = item.partition("x")
            yield int(vertex), int(neighbour), int(weight or 1)
