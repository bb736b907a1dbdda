from collections.abc import Sequence
from typing import Any, TypeAlias, final

from ._core import Control

_ScanColumn: TypeAlias = tuple[int | None, int | None, bytes | None]

@final
class Scanner:
    def __new__(
        cls,
        dialect: Any,
        columns: Sequence[_ScanColumn],
        repeat: Sequence[_ScanColumn],
        counts: Sequence[int | None],
        numbers: Sequence[Any],
        stops: Any,
    ) -> Scanner: ...
    def feed(self, data: bytes, position: int, line: int, is_last: bool) -> tuple[int, int, bool]: ...
    def finish(self, control: Control) -> dict[str, Any]: ...

def split_rows(data: bytes, dialect: Any, count: int) -> list[tuple[int, list[bytes]]]: ...
def read_document(
    data: bytes, format: str, weight: Sequence[bytes], cost: bytes | None, control: Control
) -> dict[str, Any]: ...
