"""A stream of bytes that can be peeked at, and its guards against damage and expansion."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

from .._base import limits
from .._base.errors import InputError, LimitError

CHUNK_BYTES = 1 << 20

Read = Callable[[int], bytes]


class Stream:
    """Bytes from a `read(size)` function, which returns nothing once it is exhausted."""

    def __init__(self, read: Read) -> None:
        self._read = read
        self._ahead: deque[bytes] = deque()
        self.position = 0

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        """Up to `size` bytes; none only at the end."""
        chunk = self._ahead.popleft() if self._ahead else self._read(size)
        if len(chunk) > size:
            self._ahead.appendleft(chunk[size:])
            chunk = chunk[:size]
        self.position += len(chunk)
        return chunk

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that are left, without consuming them."""
        start = b""
        while len(start) < size and (chunk := self.read(size - len(start))):
            start += chunk
        self.unread([start])
        return start

    def unread(self, chunks: list[bytes]) -> None:
        self._ahead.extendleft(chunk for chunk in reversed(chunks) if chunk)
        self.position -= sum(map(len, chunks))

    def read_all(self) -> bytes:
        return b"".join(iter(self.read, b""))

    def hold(self) -> Stream:
        """The rest of this stream, read into memory that is freed as it is consumed."""
        held = Stream(lambda size: b"")
        held._ahead.extend(iter(self.read, b""))
        return held


def expanded(read: Read, kind: str, outermost: Stream) -> Stream:
    """The contents of a container, refused once they dwarf the bytes that they came from."""
    inner = Stream(reporting_damage(read, kind))

    def is_swollen() -> bool:
        return inner.position > limits.EXPANSION_RATIO * outermost.position

    def guarded(size: int) -> bytes:
        # Read ahead while the ratio is suspect, so that a bomb is refused before it is parsed.
        chunks = [inner.read(size)]
        while chunks[-1] and is_swollen():
            if inner.position > limits.EXPANDED_BYTES:
                raise LimitError(
                    f"the {kind} data expands more than {limits.EXPANSION_RATIO} times, which is "
                    "the limit; if you trust it, unpack or convert it first",
                )
            chunks.append(inner.read())
        stream.unread(chunks[1:])
        return chunks[0]

    stream = Stream(guarded)
    return stream


def reporting_damage(read: Read, kind: str) -> Read:
    def checked(size: int) -> bytes:
        with DamageReport(kind):
            return read(size)

    return checked


class DamageReport:
    """Turns whatever a decoder raises on bad bytes into an `InputError`.

    The standard library's decoders raise a dozen unrelated types, so none is singled out.
    """

    def __init__(self, kind: str) -> None:
        self._kind = kind

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, MemoryError):
            message = f"the {self._kind} data asks for more memory than there is"
            raise LimitError(message) from None
        # A panic in a decoder written in Rust is no `Exception`.
        is_fault = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if is_fault and not isinstance(error, InputError):
            message = f"the {self._kind} data is damaged or cut off ({error})"
            raise InputError(message) from None
