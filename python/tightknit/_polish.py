"""_polish."""

__all__: list[str] = []
