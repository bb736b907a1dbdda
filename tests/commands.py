"""Run the command line within the test's own process, which is far quicker than starting one."""

from typing import NamedTuple

from click.testing import CliRunner
from tightknit._cli import tightknit

# Before 8.2, click mixes the two streams unless told not to.
APART = {"mix_stderr": False} if hasattr(CliRunner(), "mix_stderr") else {}


class Done(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments, stdin=None):
    """What `tightknit ARGUMENTS` does. An exception that would be a traceback fails the test."""
    done = CliRunner(**APART).invoke(
        tightknit, list(map(str, arguments)), input=stdin, catch_exceptions=False
    )
    return Done(done.exit_code, done.stdout, done.stderr)
