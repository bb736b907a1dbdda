"""_modularity."""

__all__: list[str] = []
