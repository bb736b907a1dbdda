"""K-plexes by the definition."""

from itertools import combinations

import networkx as nx


def is_plex(graph, members, k):
    members = set(members)
    return all(len(members - (set(graph[v]) - {v})) <= k for v in members)


def largest_plex_size(graph, k):
    """Try every subset of a networkx graph. A subset of a k-plex is one too, so sizes can rise."""
    size = 0
    while any(is_plex(graph, members, k) for members in combinations(graph, size + 1)):
        size += 1
    return size


def all_plexes(graph, k):
    plexes = [frozenset()]
    for vertex in graph:
        plexes += [members | {vertex} for members in plexes if is_plex(graph, members | {vertex}, k)]
    return plexes


def maximal_plexes(graph, k, min_size):
    plexes = set(all_plexes(graph, k))
    large = (members for members in plexes if len(members) >= min_size)
    return [members for members in large if not any(members | {v} in plexes for v in set(graph) - members)]


def largest_sought_size(graph, k, connected, include):
    """The size of a largest k-plex that holds `include`, or None if there is none."""
    plexes = sorted((members for members in all_plexes(graph, k) if members >= set(include)), key=len)
    for members in reversed(plexes):
        if not connected or nx.number_connected_components(graph.subgraph(members)) <= 1:
            return len(members)
    return None
