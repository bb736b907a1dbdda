"""Opens gzip, bzip2, xz, zip and tar, known by their first bytes. Nothing is unpacked to disk."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING, cast

from .._base import limits
from .._base.display import shown
from .._base.errors import InputError, LimitError
from .stream import DamageReport, Stream, expanded

if TYPE_CHECKING:
    import zipfile

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90|.{0,5}\Z)",
    "xz": rb"\xfd7zXZ\x00",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb".{257}ustar(\x00|  \x00)",
    "parquet": rb"PAR1[\x00-\x08\x0e-\x1f]",
    "excel": rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "7-Zip": rb"7z\xbc\xaf\x27\x1c",
    "RAR": rb"Rar!\x1a\x07",
    "LZ4": rb"\x04\x22\x4d\x18",
    "compress": rb"\x1f\x9d",
}
_PACKED_SUFFIX = r"(?i)\.(gz|gzip|bz2|xz)$"
_NEVER_EMPTY = r"(?i)\.(gz|tgz|bz2|xz|zip|tar|parquet|xlsx?|ods)$"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin"}

_CLUTTER = r"(^|/)(__macosx/|\.[^/]+$|thumbs\.db$|desktop\.ini$)"
_PROSE = r"(^|/)(read_?me|licen[cs]e|copying|citation)[^/]*$|\.(html?|md|pdf|png|jpe?g|svg|bib|py|r|m|sh)$"
# What KONECT, Network Repository, SuiteSparse and Gephi ship beside a graph.
_COMPANION = (
    r"(^|/)(meta|ent|rel)\."
    r"|(^|[/._-])(nodes?|node_?list|nodenames?|vertices|labels|features|target|attributes|coord)\.\w+$"
    r"|\.(nodes|node_\w+|types|labels|json)$"
    r"|(^|/)(?P<name>[^/]+)/(?P=name)_[^/]+\.mtx$"
)
_GRAPH_SUFFIX = r"\.(mtx|gml|graphml|gexf|net|paj|graph|metis|clq|col|edges|edgelist|hgr)$"


@dataclass
class Contents:
    """What is left when every container has been opened."""

    stream: Stream
    name: str
    binary_format: str | None = None
    member: str | None = None
    sheet: str | None = None


def unpack(outermost: Stream, name: str, wanted: str | None) -> Contents:
    """Open containers until plain data is left; `wanted` names a member of an archive."""
    contents = Contents(outermost, name)
    for _ in range(limits.CONTAINER_DEPTH + 1):
        start = contents.stream.peek(512)
        kinds = (kind for kind, mark in _SIGNATURES.items() if re.match(mark, start, re.DOTALL))
        kind = next(kinds, None)
        if kind in ("gzip", "bzip2", "xz"):
            contents.stream = expanded(_decompress(kind, contents).read, kind, outermost)
            contents.name = re.sub(_PACKED_SUFFIX, "", contents.name)
        elif kind in ("zip", "tar"):
            open_archive = _open_zip if kind == "zip" else _open_tar
            with DamageReport(kind):
                contents = open_archive(contents, outermost, wanted)
            wanted = wanted if contents.binary_format else None
        elif kind in ("parquet", "excel"):
            contents.binary_format = kind
        elif kind is not None:
            raise InputError(f"{kind} data cannot be read; unpack it first")
        if kind is None or contents.binary_format:
            if wanted is not None and contents.binary_format != "excel":
                raise InputError("there is no such file")
            if not start and re.search(_NEVER_EMPTY, contents.name):
                raise InputError("the file is empty, which none of its kind can be: it is cut off")
            contents.sheet = wanted
            return contents
    message = f"containers are nested more than {limits.CONTAINER_DEPTH} deep, which is the limit"
    raise LimitError(message)


def _decompress(kind: str, contents: Contents) -> io.BufferedIOBase:
    packed = cast("IO[bytes]", _Filled(contents.stream))
    if kind == "gzip":
        import gzip

        return gzip.GzipFile(fileobj=packed, mode="rb")
    if kind == "bzip2":
        import bz2

        return bz2.BZ2File(packed)
    import lzma

    return lzma.LZMAFile(packed)


class _Filled:
    """A stream as the decoders want it: a short read means the end."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def read(self, size: int) -> bytes:
        self._stream.peek(size)
        return self._stream.read(size)


def _open_zip(zipped: Contents, outermost: Stream, wanted: str | None) -> Contents:
    import zipfile

    data = zipped.stream.read_all()
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
    _check_member_count(len(names))
    if _WORKBOOK_PARTS.intersection(names) or {"mimetype", "content.xml"}.issubset(names):
        return Contents(Stream(io.BytesIO(data).read), zipped.name, "excel", zipped.member)
    name = _the_one(names, wanted)
    return Contents(open_member(archive, name, outermost), name, member=name)


def open_member(archive: zipfile.ZipFile, name: str, outermost: Stream) -> Stream:
    """A member of a zip archive, under the limit on expansion."""
    import copy
    import zipfile

    entry = archive.getinfo(name)
    if entry.flag_bits & 1:
        raise InputError(f"{name} is encrypted; unpack it first")
    if entry.compress_type == zipfile.ZIP_BZIP2:
        # zipfile would expand each read without bound, so it is asked for the raw bytes.
        entry = copy.copy(entry)
        entry.compress_type, entry.file_size = zipfile.ZIP_STORED, entry.compress_size
        del entry.CRC
        raw = Contents(Stream(archive.open(entry).read), name)
        return expanded(_decompress("bzip2", raw).read, "zip", outermost)
    member = archive.open(entry)
    if entry.compress_type == zipfile.ZIP_DEFLATED:
        return expanded(member.read, "zip", outermost)
    return expanded(lambda size: member.read(min(size, 4096)), "zip", outermost)


def _open_tar(tarred: Contents, outermost: Stream, wanted: str | None) -> Contents:
    """Go through the archive once, since it cannot be rewound, and hold the likeliest member."""
    import tarfile

    names: list[str] = []
    held, best = tarred.stream, -1
    with tarfile.open(fileobj=cast("IO[bytes]", _Filled(tarred.stream)), mode="r|") as archive:
        for count, entry in enumerate(archive, 1):
            _check_member_count(count)
            if not entry.isfile() or (member := archive.extractfile(entry)) is None:
                continue
            names.append(entry.name.removeprefix("./"))
            if (promise := _promise(names[-1], wanted)) > best:
                held, best = expanded(member.read, "tar", outermost).hold(), promise
    # The checksum of the compression around the archive comes after its last member.
    while tarred.stream.read():
        pass
    name = _the_one(names, wanted)
    return Contents(held, name, member=name)


def _check_member_count(count: int) -> None:
    if count > limits.ARCHIVE_MEMBERS:
        message = f"the archive has more than {limits.ARCHIVE_MEMBERS:,} members, which is the limit"
        raise LimitError(message)


def _promise(name: str, wanted: str | None) -> int:
    """How likely a member is to be the graph; 0 if it cannot be."""
    if wanted is not None:
        return int(name == wanted)
    name = re.sub(_PACKED_SUFFIX, "", name.lower()[-300:])
    if re.search(_CLUTTER, name) or re.search(_PROSE, name):
        return 0
    if re.search(_COMPANION, name):
        return 1
    return 2 if name.endswith(".txt") else 3


def _the_one(names: list[str], wanted: str | None) -> str:
    best = max((_promise(name, wanted) for name in names), default=0)
    if best == 0:
        sought = "no graph" if wanted is None else f"no {wanted}"
        raise InputError(f"the archive holds {sought}, only: {_listed(names)}")
    candidates = [name for name in names if _promise(name, wanted) == best]
    if best == 3:
        # A text file is a rival unless it describes the graph, as NAME.txt does NAME.gml.
        described = {re.sub(_GRAPH_SUFFIX, ".txt", name) for name in candidates}
        candidates += [name for name in names if _promise(name, wanted) == 2 and name not in described]
    if len(candidates) > 1:
        raise InputError(
            f"the archive holds several files that may be the graph: {_listed(candidates)}; "
            f"choose one with a path such as ARCHIVE/{shown(candidates[0], 200)}",
        )
    return candidates[0]


def _listed(names: list[str]) -> str:
    listed = [shown(name, 200) for name in names[:20]]
    return ", ".join(listed + ["..."] * (len(names) > 20)) or "nothing"
