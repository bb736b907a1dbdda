"""Commands that show an example in their help, and end with a status rather than a traceback."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

import click

from ..._base.errors import InputError, InputWarning, VerificationError
from .messages import note

CHECK_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


class _WithExample(click.Command):
    def __init__(self, *args: Any, example: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.example = example
        self.context_settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_help_text(ctx, formatter)
        with formatter.section("Example"):
            formatter.write(f"  tightknit {self.example}\n")


class Group(_WithExample, click.Group):
    """The top command, which lists the others in the order that they were added."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        """Run. What is meant for a closed stream is dropped, as it is for a closed pipe."""
        for name in ("stdout", "stderr"):
            if getattr(sys, name) is None:
                setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        try:
            return super().main(*args, **kwargs)
        except OSError as error:  # From printing the help, or an error.
            _drop_pending_output()
            with suppress(OSError):
                click.echo(f"error: {error.strerror or error}", err=True)
            sys.exit(BAD_INPUT)


class Command(_WithExample):
    """A command whose every expected failure is one message and an exit status."""

    def invoke(self, ctx: click.Context) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", InputWarning)
                warnings.showwarning = lambda message, *_: note(str(message), kind="warning")
                super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            _fail("interrupted", INTERRUPTED)
        except BrokenPipeError:
            _drop_pending_output()
            ctx.exit(0)
        except VerificationError as error:
            _fail(f"the result failed its check: {error}", CHECK_FAILED)
        except (InputError, ImportError) as error:
            _fail(str(error), BAD_INPUT)
        except MemoryError:
            _fail("out of memory", BAD_INPUT)
        except OSError as error:
            _drop_pending_output()
            place = f"{error.filename}: " if error.filename else ""
            _fail(f"{place}{error.strerror or error}", BAD_INPUT)


def command(name: str | None = None, *, example: str) -> Callable[[Callable[..., Any]], Command]:
    """Make a function a command. `example` is a whole command line, less the word `tightknit`."""
    return click.command(name, cls=Command, example=example)


def _fail(message: str, status: int) -> NoReturn:
    note(message, kind="error")
    raise click.exceptions.Exit(status)


def _drop_pending_output() -> None:
    """Keep the interpreter's last flush from failing again on a closed pipe or a full disk."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
