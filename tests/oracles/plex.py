"""K-plexes by the definition."""

from itertools import combinations


def is_plex(graph, members, k):
    members = set(members)
    return all(len(members - (set(graph[v]) - {v})) <= k for v in members)


def largest_plex_size(graph, k):
    """Try every subset of a networkx graph. A subset of a k-plex is one too, so sizes can rise."""
    size = 0
    while any(is_plex(graph, members, k) for members in combinations(graph, size + 1)):
        size += 1
    return size
