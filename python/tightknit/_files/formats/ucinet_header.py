"""The phrases that open a UCINET DL file, up to `DATA:`."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..._base.display import quoted
from ..._base.errors import InputError
from ..faults import at_line, declared_count

WORD = rb'"[^"\r\n]*"|\'[^\'\r\n]{0,200}\'(?![^\s,])|[^\s,=]+'
_LAYOUTS = {
    "fullmatrix": ("fullmatrix", "full", "fm"),
    "upperhalf": ("upperhalf", "uh"),
    "lowerhalf": ("lowerhalf", "lh"),
    "edgelist1": ("edgelist1", "edgelist", "el1", "el"),
    "edgelist2": ("edgelist2", "el2"),
    "nodelist1": ("nodelist1", "nodelist", "nl1", "nl"),
    "nodelist2": ("nodelist2", "nl2"),
}
_SIZES = {b"n": ("row", "column"), b"nr": ("row",), b"nc": ("column",), b"nm": ("level",)}
_AXES = {b"row": "row", b"col": "column", b"column": "column", b"matrix": "level", b"level": "level"}


@dataclass
class Header:
    """`sizes`, `labels` and `embedded` go by the axes "row", "column" and "level", which counts matrices."""

    layout: str = "fullmatrix"
    has_diagonal: bool = True
    sizes: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[bytes]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)


def split_header(data: bytes) -> tuple[Header, int]:
    """The header, and where the data begin."""
    mark = re.search(rb"(?i)(?<![^\s,:])data[ \t]*:", data) or re.search(rb"(?im)^data\r?$", data)
    if mark is None:
        cause = (
            "the data are in another file" if re.search(rb"(?i)datafile", data[:4096]) else "it is cut off"
        )
        raise InputError(f"this UCINET DL file has no 'DATA:': {cause}")
    phrases = re.sub(rb"(?i)\b(labels|embedded)[ \t]*:", rb"\1 ", data[: mark.start()])
    return _Phrases(phrases).parse(), mark.end()


def unquoted(word: bytes) -> bytes:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in b"\"'" else word


class _Phrases:
    def __init__(self, text: bytes) -> None:
        self._text, self._words, self._next = text, re.findall(WORD, text), 0
        self._header = Header()

    def parse(self) -> Header:
        header = self._header
        if self._take() != b"dl":
            raise self._fault("a UCINET DL file opens with DL")
        while word := self._take():
            if word in _SIZES:
                count = self._take()
                line = 1 if count.isdigit() and len(count) < 10 else self._line()
                header.sizes.update(
                    dict.fromkeys(_SIZES[word], declared_count(count, word.decode().upper(), line))
                )
            elif word == b"format":
                header.layout = self._layout()
            elif word == b"diagonal" and self._ahead() in (b"present", b"absent"):
                header.has_diagonal = self._take() == b"present"
            elif word in (b"labels", b"embedded"):
                self._labels(("row", "column"), word)
            elif word in _AXES and self._ahead() == b"labels":
                self._labels((_AXES[word],), self._take())
            else:
                raise self._fault(
                    f"{quoted(self._words[self._next - 1])} is no keyword of DL, or one label too many"
                )
        return header

    def _layout(self) -> str:
        name = self._take().decode(errors="replace")
        for layout, spellings in _LAYOUTS.items():
            if name in spellings:
                return layout
        raise self._fault(f"the layout {quoted(name)} cannot be read; export as one of {', '.join(_LAYOUTS)}")

    def _labels(self, axes: tuple[str, ...], keyword: bytes) -> None:
        if keyword == b"embedded" or self._ahead() == b"embedded":
            self._next += keyword != b"embedded"
            self._header.embedded.update(axes)
            return
        first, most = self._next, self._header.sizes.get(axes[0], len(self._words))
        while self._next - first < most and self._ahead() and not self._opens_labels():
            self._next += 1
        self._header.labels.update({axis: [*map(unquoted, self._words[first : self._next])] for axis in axes})

    def _opens_labels(self) -> bool:
        return self._ahead() == b"labels" or (self._ahead() in _AXES and self._ahead(1) == b"labels")

    def _ahead(self, steps: int = 0) -> bytes:
        at = self._next + steps
        return self._words[at].lower() if at < len(self._words) else b""

    def _take(self) -> bytes:
        self._next += 1
        return self._ahead(-1)

    def _line(self) -> int:
        starts = [0, *(word.start() for word in re.finditer(WORD, self._text))]
        return len(self._text[: starts[min(self._next, len(starts) - 1)] + 1].splitlines()) or 1

    def _fault(self, cause: str) -> InputError:
        return at_line(cause, self._line())
