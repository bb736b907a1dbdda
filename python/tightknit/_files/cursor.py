"""A cursor over the text of a file, which knows its line and gathers notes."""

from __future__ import annotations

import codecs
import os
import re
from itertools import islice

from .._base import limits
from .._base.errors import Doubt, InputError, LimitError
from .._tables.table import Table
from .encoding import decode, is_utf8
from .faults import at_line
from .stream import CHUNK_BYTES, Stream

_HEAD_BYTES = 1 << 16
_LONGEST_HEAD_BYTES = 1 << 24
_LINE = re.compile(rb"([^\r\n]*)(\r\n|\r|\n|)")
_CONTENT = re.compile(rb"[\r\n][ \t]*[^#%\s]")


class Text:
    """Bytes in an encoding that extends ASCII. `buffer[position:]` is read but not consumed."""

    def __init__(self, stream: Stream, path: str | None, name: str, binary_format: str | None = None) -> None:
        self.stream = stream
        self.path = path
        self.name = os.path.basename(name).lower()
        self.suffix = os.path.splitext(self.name)[1]
        self.binary_format = binary_format
        self.threads = 1
        self.notes: list[str] = []
        self.buffer = b""
        self.position = 0
        self.line = 1
        self.table: Table | None = None
        """The cells of Parquet or of a sheet, which have no text."""
        self.is_exhausted = False
        if stream.peek(3) == codecs.BOM_UTF8:
            stream.read(3)

    def doubt(self, message: str) -> None:
        """Make a note that the user should not miss: it is also issued as a warning."""
        self.notes.append(Doubt(message))

    def read_more(self) -> None:
        """Extend the buffer, whose unconsumed part holds no whole row."""
        if len(self.buffer) - self.position > limits.LINE_BYTES:
            raise at_line(
                f"the line is longer than {limits.LINE_BYTES >> 20} MiB, which is the limit, "
                "or a quote on it is never closed",
                self.line,
                LimitError,
            )
        self._extend()

    def _extend(self) -> None:
        # Doubling keeps the work on a long line linear.
        chunks = [self.buffer[self.position :]]
        missing = max(CHUNK_BYTES, min(len(chunks[0]), limits.LINE_BYTES + 1 - len(chunks[0])))
        while missing > 0 and not self.is_exhausted:
            chunks.append(self.stream.read(min(missing, CHUNK_BYTES)))
            missing -= len(chunks[-1])
            self.is_exhausted = not chunks[-1]
        self.buffer, self.position = b"".join(chunks), 0
        if self.is_exhausted:
            self.buffer = self.buffer.removesuffix(b"\x1a")  # The end-of-file mark of DOS.
        self._refuse_binary(self.buffer)

    def _refuse_binary(self, data: bytes) -> None:
        if (at := data.find(0)) >= 0:
            raise at_line(
                "there is a zero byte, so the file is damaged, or is not text, or needs an encoding=",
                self.line + data.count(b"\n", 0, at),
            )

    def head(self) -> tuple[bytes, bool]:
        """The first whole lines that are not yet consumed, and whether they are all there is."""
        size = _HEAD_BYTES
        while True:
            while len(self.buffer) - self.position <= size and not self.is_exhausted:
                self._extend()
            head = self.buffer[self.position : self.position + size]
            if self.is_exhausted and len(self.buffer) - self.position <= size:
                return head, True
            head = head[: max(head.rfind(b"\n"), head.rfind(b"\r")) + 1]
            if size >= _LONGEST_HEAD_BYTES or len(list(islice(_CONTENT.finditer(head), 3))) == 3:
                return head, False
            size *= 4

    def start(self, size: int = 4096) -> bytes:
        """The next bytes, whether or not they are whole lines."""
        if len(self.buffer) - self.position < size and not self.is_exhausted:
            self._extend()
        return self.buffer[self.position : self.position + size]

    def next_line(self) -> bytes | None:
        """Consume a line, and return it without its end; `None` if there is none."""
        while True:
            match = _LINE.match(self.buffer, self.position)
            assert match is not None
            if match.end() < len(self.buffer) or self.is_exhausted:
                break
            self.read_more()
        if not match[0]:
            return None
        self.position = match.end()
        self.line += 1
        return match[1]

    def next_fields(self, comments: tuple[bytes, ...]) -> list[bytes] | None:
        """Consume lines up to one that is neither blank nor a comment, and return its words."""
        while (line := self.next_line()) is not None:
            if line.strip() and not line.lstrip().startswith(comments):
                return line.split(maxsplit=20)
        return None

    def skip_lines(self, count: int) -> None:
        for _ in range(count):
            self.next_line()

    def read(self) -> bytes:
        """Consume all that is left."""
        data = b"".join([self.buffer[self.position :], *iter(self.stream.read, b"")])
        self.buffer, self.position, self.is_exhausted = b"", 0, True
        self._refuse_binary(data)
        return data

    def decode_labels(self, joined: bytes) -> list[str]:
        """Decode labels, each followed by a zero byte, all in the same encoding."""
        try:
            return joined.decode().split("\0")[:-1]
        except UnicodeDecodeError:
            foreign = [label for label in joined.split(b"\0") if not label.isascii()]
            example = decode(next(label for label in foreign if not is_utf8(label)))
            if any(map(is_utf8, foreign)):
                raise InputError(
                    f"some labels are in UTF-8, but {example[:40]!r} is not: the file is cut off, "
                    "mixes encodings, or needs an encoding="
                ) from None
            # Western names have an accent here and there; other scripts have runs of high bytes.
            remark = self.doubt if re.search(rb"[\x80-\xff]{3}", joined) else self.notes.append
            remark(
                f"the file is not UTF-8 and was read as Windows-1252, giving {example[:40]!r}; "
                "if that is wrong, pass encoding="
            )
        return decode(joined).split("\0")[:-1]


def doubt_third_column(text: Text, line: int) -> None:
    text.doubt(
        f"ignored the unnamed third column (line {line}), which may be a time stamp; "
        "weight=True reads it as weights, and weight=False silences this"
    )
