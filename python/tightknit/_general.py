"""_general."""

__all__: list[str] = []
