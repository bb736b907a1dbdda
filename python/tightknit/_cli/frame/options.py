"""The options that govern a run, and the means to hand a group of options over as one object."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import click

Callback: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Callback], Callback]


def run_options(callback: Callback) -> Callback:
    """Add `--threads` and `--no-progress`, passed as the library's `threads` and `progress`."""
    threads = click.option(
        "--threads",
        type=click.IntRange(min=1),
        metavar="N",
        help="Use this many threads.  [default: all cores]",
    )
    progress = click.option(
        "--no-progress",
        "progress",
        is_flag=True,
        callback=lambda _context, _option, hidden: False if hidden else None,
        help="Show no progress bar, even on a terminal.",
    )
    return threads(progress(callback))


def run_settings() -> dict[str, Any]:
    """Return the running command's `threads` and `progress`, which also govern its reading and its check."""
    given = click.get_current_context().params
    return {name: given.get(name) for name in ("threads", "progress")}


def time_limit_option(default: float | None = None) -> Decorator:
    """Add `--time-limit`, passed as `time_limit`."""
    return click.option(
        "--time-limit",
        type=float,
        default=default,
        show_default=default is not None,
        metavar="SECONDS",
        help="Stop after this long, with the best result so far and a true bound.",
    )


def bundle(name: str, build: Callable[..., object], options: dict[str, Decorator]) -> Decorator:
    """Add `options` to a command, which gets `build(**their values)` as its argument `name`."""

    def decorate(callback: Callback) -> Callback:
        @functools.wraps(callback)
        def bundled(**arguments: Any) -> Any:
            values = {key: arguments.pop(key) for key in options}
            return callback(**arguments, **{name: build(**values)})

        decorated: Callback = bundled
        for option in reversed(options.values()):
            decorated = option(decorated)
        return decorated

    return decorate


def chosen(options: dict[str, Decorator], names: Sequence[str]) -> dict[str, Decorator]:
    """Return the options named, in the order of `options`."""
    return {name: option for name, option in options.items() if name in names}
