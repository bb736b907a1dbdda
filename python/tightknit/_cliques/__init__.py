"""Cliques and k-plexes: the largest, and all the maximal ones."""
