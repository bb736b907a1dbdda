"""The text of a format that is parsed in one piece, under the limit on its size."""

from __future__ import annotations

import os

from ..._base import limits
from ..._base.errors import LimitError
from ..cursor import Text


def whole_text(text: Text, format_name: str) -> bytes:
    """Consume all that is left. A plain file that is too large is refused unread."""
    path = text.path or ""
    is_plain = os.path.isfile(path) and os.path.basename(path).lower() == text.name
    stated, size, chunks = os.path.getsize(path) if is_plain else 0, len(text.buffer) - text.position, []
    while max(stated, size) <= limits.DOCUMENT_BYTES and (chunk := text.stream.read()):
        chunks.append(chunk)
        size += len(chunk)
    if max(stated, size) > limits.DOCUMENT_BYTES:
        raise LimitError(
            f"the {format_name} text is larger than {limits.DOCUMENT_BYTES >> 20:,} MiB, which is the limit; "
            "a table of edges has none"
        )
    text.stream.unread(chunks)
    return text.read()
