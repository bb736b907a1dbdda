"""Notes, warnings and errors on standard error, with options spelled as a command takes them."""

from __future__ import annotations

import re

import click

from ..._base.display import printable

_VALUE = r"""True|False|"[^"]*"|'[^']*'|\([^()]*\)|\[[^][]*\]|\.\.\.|[\w/]+(?:\.\d+)?"""
# What stands in single quotes is the user's own text.
_KEYWORD = re.compile(rf"(?<![\w=])'.*?'(?![^\s,;:.)])|(?<![\w\-/'\"])([a-z_]+)=({_VALUE})?")
_QUOTED_WORD = re.compile(r"""["']([\w-]+)["']""")


def note(message: str, *, kind: str = "note") -> None:
    """Print a message on standard error, unless this run has printed it already."""
    context = click.get_current_context()
    shown: set[str] = context.meta.setdefault("tightknit.shown", set())
    if message not in shown:
        shown.add(message)
        lines = map(printable, with_flags(message).split("\n"))
        click.echo(f"{kind}: " + "\n".join(lines), err=True)


def with_flags(message: str) -> str:
    """The message, with options spelled as the running command takes them."""
    options = click.get_current_context().command.params
    return respell(message, {flag for each in options for flag in each.opts + each.secondary_opts})


def respell(message: str, flags: set[str]) -> str:
    """Turn the library's `duplicates="sum"` into `--duplicates sum`, if that is among `flags`."""

    def as_flag(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        name, value = match[1].replace("_", "-"), match[2]
        flag = f"--no-{name}" if value == "False" else f"--{name}"
        if flag not in flags:
            return match[0]
        if value in (None, "True", "False", "..."):
            return flag
        if value[0] in "([":
            return f"{flag} " + ",".join(part.strip(" '\"") for part in value[1:-1].split(","))
        word = _QUOTED_WORD.fullmatch(value)
        return f"{flag} {word[1] if word else value}"

    return _KEYWORD.sub(as_flag, message)
