"""Brute force and plain definitions, which the solvers are tested against. One module a problem."""
