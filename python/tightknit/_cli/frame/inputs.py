"""Whether a file is one that the running command reads, under whatever name."""

from __future__ import annotations

import glob
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePath

import click

INPUT_PATH = click.Path(readable=False, allow_dash=True)
"""The type of every argument and option that names something to read."""


def is_input(path: str) -> bool:
    """Whether `path`, which exists, is the same file as one that an `INPUT_PATH` stands for."""
    context, target = click.get_current_context(), os.stat(path)
    names = [
        context.params.get(each.name or "") for each in context.command.params if each.type is INPUT_PATH
    ]
    for place in (place for name in names if name for place in _places(name)):
        with suppress(OSError, ValueError):
            if os.path.samestat(os.stat(place), target):
                return True
    return False


def _places(name: str) -> Iterator[str | int]:
    if name == "-":
        with suppress(AttributeError, OSError, ValueError):
            yield sys.stdin.fileno()
        return
    for spelling in {name, os.path.expanduser(name)}:
        # An archive is a parent of its member.
        yield from map(str, [spelling, *PurePath(spelling).parents])
        for match in [spelling] if os.path.exists(spelling) else glob.iglob(spelling, recursive=True):
            yield match
            yield from glob.iglob(os.path.join(glob.escape(match), "**"), recursive=True)
