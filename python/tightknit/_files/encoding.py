"""Finds a file's encoding, and turns its bytes into text.

Delimiters and numbers are ASCII in UTF-8 and in the Windows code pages alike, so a file with no
stated encoding is scanned as it is, and only its labels are decoded, once all have been seen.
"""

from __future__ import annotations

import codecs
import re

from .._base.errors import InputError
from .faults import at_line
from .stream import Stream

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def stated_encoding(start: bytes) -> str | None:
    """The encoding that the first bytes of a file announce or betray, if any."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0\0" not in start and len(start) >= 4:
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) // 8 and min(even, odd) <= max(even, odd) // 4:
            return "utf-16-le" if odd > even else "utf-16-be"
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", start)
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith((b"utf", b"ucs")):
        return declared[1].decode()
    return None


def as_utf8(stream: Stream, encoding: str) -> Stream:
    """The stream transcoded."""
    try:
        "".encode(encoding)  # Refuses codecs such as "hex", which are no text encodings.
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, TypeError, ValueError):
        message = f'{encoding!r} is no known encoding; pass one such as encoding="cp1252"'
        raise InputError(message) from None
    lines = 1

    def read(size: int) -> bytes:
        nonlocal lines
        while True:
            chunk = stream.read(max(size, 4096))
            try:
                text = decoder.decode(chunk, final=not chunk).encode()
            except UnicodeError as error:
                if isinstance(error, UnicodeDecodeError):
                    lines += error.object[: error.start].count(b"\n")
                cause = "it is cut off" if not chunk else "pass the right encoding="
                message = f"this is not {encoding} text; {cause}"
                raise at_line(message, lines) from None
            lines += text.count(b"\n")
            if text or not chunk:
                return text

    return Stream(read)


def decode(data: bytes) -> str:
    """UTF-8 if it is valid, and otherwise Windows-1252, which Windows extends to every byte."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        table = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
        return codecs.charmap_decode(data, "strict", table)[0]


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True
