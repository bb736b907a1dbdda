"""_density."""

__all__: list[str] = []
