"""The exceptions and the warning of the package, and the checks of options that raise them."""

from __future__ import annotations

import importlib
import numbers
import operator
import os
import sys
import warnings
from collections.abc import Collection, Iterable
from types import ModuleType


class InputError(ValueError):
    """The data or an option cannot be used. `path` and `line` say where, if there is such a place."""

    __module__ = "tightknit"

    def __init__(self, message: str, *, path: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.path = path
        self.line = line


class LimitError(InputError):
    """The input is beyond a stated limit, and going on could exhaust memory."""

    __module__ = "tightknit"


class VerificationError(Exception):
    """A result failed its check. The message names the condition that does not hold."""

    __module__ = "tightknit"


class InputWarning(UserWarning):
    """The input was read, but perhaps not as its owner meant."""

    __module__ = "tightknit"


class Doubt(str):
    """A note that the user should not miss, and so is also issued as a warning."""


def issue_doubts(notes: Iterable[str], path: str | None = None) -> tuple[str, ...]:
    """Warn of each `Doubt`, and return the distinct notes as plain text."""
    distinct = dict.fromkeys(notes)
    for note in distinct:
        if isinstance(note, Doubt):
            warn(str(note) if path is None else f"{path}: {note}")
    return tuple(map(str, distinct))


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the nearest caller outside the package."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it. `purpose` opens the message."""
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        raise ImportError(
            f"{purpose} needs {module.partition('.')[0]}, which comes with the `{extra}` extra: "
            f'pip install "tightknit[{extra}]", or pip install ".[{extra}]" in a clone',
            name=module,
        ) from cause


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def check_whole(name: str, value: object, *, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or operator.index(value) < least:
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
    return operator.index(value)


def check_time_limit(value: object) -> float | None:
    """Seconds as a float, or None for no limit."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value < 0 or value != value:
        raise InputError(f"time_limit must be None or a number of seconds from 0, not {value!r}")
    return float(value) if value < sys.float_info.max else sys.float_info.max
