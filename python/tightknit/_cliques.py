"""_cliques."""

__all__: list[str] = []
