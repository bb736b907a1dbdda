"""_plex."""

__all__: list[str] = []
