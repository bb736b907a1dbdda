"""The user's labels as text that matplotlib draws as it is written."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from matplotlib import font_manager, rcParams

from ..._base.display import label_text

_LONGEST = 18


def literal(labels: Iterable[object]) -> tuple[list[str], dict[str, Any]]:
    """Return each label's text, and the properties to draw it with.

    Other installed fonts supply the characters that the usual one lacks. A character that no font has is
    spelled as an escape, since labels drawn as empty boxes could not be told apart.
    """
    texts = [label_text(label, _LONGEST) for label in labels]
    families = list(rcParams["font.family"])
    lacking = {each for text in texts for each in text if not each.isascii()}
    lacking -= _drawn_by(font_manager.findfont(font_manager.FontProperties()), lacking)
    for font in sorted(filter(_is_regular, font_manager.fontManager.ttflist), key=lambda font: font.name):
        if lacking and (found := _drawn_by(font.fname, lacking)):
            families.append(font.name)
            lacking -= found
    escapes = {ord(each): ascii(each)[1:-1] for each in lacking}
    texts = [label_text(text.translate(escapes), 2 * _LONGEST) for text in texts]
    return texts, {"fontfamily": families, "parse_math": False, "usetex": False}


def _is_regular(font: font_manager.FontEntry) -> bool:
    # The Last Resort font claims every character, and draws each as a box.
    return font.weight in (400, "normal") and font.style == "normal" and "Last Resort" not in font.name


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # A font in matplotlib's cache may be gone or damaged.
        font = font_manager.get_font(path)
        return {each for each in characters if font.get_char_index(ord(each))}
    return set()
