"""Threads and progress for a long call, and the user's own words in the errors that it raises."""

from __future__ import annotations

import re
import sys
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

from .. import _core
from .errors import InputError, VerificationError, check_whole

_MAX_THREADS = 256
_SECONDS_BEFORE_BAR = 1.0
_PLACEHOLDER = re.compile(r"<(vertex|row) (\d+)>")


class Progress(NamedTuple):
    """What a `progress` callable is given: many times a second, and at the end of each step of a call.

    `done` of `total` steps of `stage` are finished; `total` is None if it is not known. A search also gives
    the `best` value found and the `bound` on it. Stage names are for people and may change.
    """

    stage: str
    done: int
    total: int | None
    best: float | None
    bound: float | None


ProgressOption: TypeAlias = bool | Callable[[Progress], object] | None


@contextmanager
def running(
    threads: int | None = None,
    progress: ProgressOption = False,
    *,
    labels: Sequence[Hashable] | None = None,
    place: Callable[[int], str] | None = None,
) -> Iterator[_core.Control]:
    """The control for calls into the core.

    In errors from those calls, `labels` name the vertices and `place` names the rows of the input.
    """
    if threads is not None:
        threads = min(check_whole("threads", threads, least=1), _MAX_THREADS)
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be None, True, False or a callable, not {progress!r}")
    bar = _Bar() if progress is True or (progress is None and _someone_watches()) else None
    show = progress if callable(progress) else bar

    def report(stage: str, done: int, total: int, best: float | None, bound: float | None) -> None:
        if show is not None:
            show(Progress(stage, done, total or None, best, bound))

    def describe(match: re.Match[str]) -> str:
        index = int(match[2])
        if match[1] == "row":
            return place(index) if place else match[0]
        return repr(labels[index]) if labels is not None and index < len(labels) else match[0]

    try:
        yield _core.Control(threads, None if show is None else report)
    except (InputError, VerificationError) as error:
        error.args = (_PLACEHOLDER.sub(describe, str(error)),)
        raise
    finally:
        if bar is not None:
            bar.close()


def _someone_watches() -> bool:
    if "ipykernel" in sys.modules:
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


class _Bar:
    """A bar on standard error, which appears once a second has passed and leaves no trace."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._bar: Any = None
        self._stage: tuple[str, int | None] | None = None

    def __call__(self, progress: Progress) -> None:
        if time.monotonic() - self._started < _SECONDS_BEFORE_BAR:
            return
        if self._stage != (progress.stage, progress.total):
            from tqdm import tqdm

            self.close()
            self._stage = (progress.stage, progress.total)
            share = "{percentage:3.0f}%|{bar}|" if progress.total else "{n:,}"
            self._bar = tqdm(
                desc=progress.stage,
                total=progress.total,
                initial=progress.done,
                leave=False,
                miniters=0,
                bar_format="{desc}: " + share + " {elapsed}{postfix}",
            )
        figures = {"best": progress.best, "bound": progress.bound}
        known = (f"{name} {value:.7g}" for name, value in figures.items() if value is not None)
        self._bar.set_postfix_str(", ".join(known), refresh=False)
        self._bar.update(progress.done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
