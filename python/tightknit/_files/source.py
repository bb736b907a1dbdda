"""Opens a path, standard input or a file object as text, through containers and encodings."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TypeAlias

from .. import _core
from .._base.errors import Doubt, InputError
from .containers import unpack
from .cursor import Text
from .encoding import as_utf8, stated_encoding
from .faults import counting_rows, naming
from .formats import parquet, workbook
from .stream import Stream

Source: TypeAlias = "str | bytes | os.PathLike[str] | IO[bytes] | IO[str]"


@contextmanager
def open_text(
    source: Source, encoding: str | None = None, control: _core.Control | None = None
) -> Iterator[Text]:
    """The text of `source`. Any `InputError` raised meanwhile gets its path. A file object is left open."""
    path = _path_of(source)
    with ExitStack() as stack, naming(path):
        file: IO[Any]
        member = size = None
        if not isinstance(source, str | bytes | os.PathLike):
            file = source
        elif source == "-":
            file = getattr(sys.stdin, "buffer", sys.stdin)
        else:
            file, member = _open_path(os.fsdecode(source))
            size = os.fstat(stack.enter_context(file).fileno()).st_size

        is_decoded = False

        def read(count: int) -> bytes:
            nonlocal is_decoded
            if control is not None:
                control.report("reading", outermost.position, size or 0)
            chunk = _read(file, count)
            is_decoded = isinstance(chunk, str)
            return _as_bytes(chunk)

        outermost = Stream(read)
        contents = unpack(outermost, path or "", member)
        notes = [f"read {contents.member} from the archive"] if contents.member and member is None else []
        is_text = contents.binary_format is None
        stream = contents.stream if is_decoded or not is_text else _transcoded(contents.stream, encoding)
        text = Text(
            stream if is_text else Stream(lambda size: b""), path, contents.name, contents.binary_format
        )
        if not is_text:
            stack.enter_context(counting_rows())
            is_parquet = contents.binary_format == "parquet"
            text.table = (
                parquet.table(stream) if is_parquet else workbook.table(stream, outermost, contents.sheet)
            )
            text.notes, text.table.is_file = text.table.notes, True
        text.notes += notes
        text.threads = 1 if control is None else control.threads
        try:
            yield text
        except InputError as error:  # A doubtful guess may be the cause, and its warning would be lost.
            doubts = [note for note in text.notes if isinstance(note, Doubt) and note.startswith("took")]
            error.args = (". Before that, the reader ".join([str(error), *doubts[:1]]),)
            raise


def _transcoded(stream: Stream, encoding: str | None) -> Stream:
    stated = stated_encoding(stream.peek(1024))
    # A byte-order mark outranks the option, since no other text begins with one.
    encoding = stated if stated in ("utf-8", "utf-16", "utf-32") else encoding or stated
    return stream if encoding is None else as_utf8(stream, encoding)


def _path_of(source: Source) -> str | None:
    if isinstance(source, str | bytes | os.PathLike):
        return "<stdin>" if source == "-" else os.fsdecode(source)
    if not hasattr(source, "read"):
        raise InputError(
            f"expected a path or an open file, not {type(source).__name__}; "
            "Graph(...) takes edges that are already in memory"
        )
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else None


def _open_path(path: str) -> tuple[IO[bytes], str | None]:
    """The file, or the archive and the name of a member if the path leads into one."""
    outer = os.path.expanduser(path) if not os.path.exists(path) else path
    inner: list[str] = []
    while not os.path.exists(outer) and os.path.dirname(outer) not in ("", outer):
        outer, part = os.path.split(outer)
        inner.insert(0, part)
    if (inner and not os.path.isfile(outer)) or not os.path.exists(outer):
        hint = "; download it first" if re.match(r"(https?|ftp|s3|gs)://", path) else ""
        raise InputError(f"there is no such file{hint}")
    if os.path.isdir(outer):
        raise InputError("this is a directory; name a file in it")
    try:
        return open(outer, "rb"), "/".join(inner) or None
    except OSError as error:
        raise InputError(f"the file cannot be opened: {error.strerror}") from None


def _as_bytes(chunk: Any) -> bytes:
    if not isinstance(chunk, str):
        return bytes(chunk)
    try:
        return chunk.encode(errors="surrogateescape")
    except UnicodeError as error:
        raise InputError(f"the text is not valid Unicode ({error})") from None


def _read(file: IO[Any], count: int) -> Any:
    try:
        return file.read(count)
    except UnicodeError as error:
        message = f"the file cannot be decoded ({error}); open it in binary mode, or pass its path"
        raise InputError(message) from None
    except (OSError, EOFError, ValueError) as error:
        raise InputError(f"the file cannot be read: {error}") from None
