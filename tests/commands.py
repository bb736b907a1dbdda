"""Run the command line within the test's own process, which is far quicker than starting one."""

from typing import NamedTuple

from click.testing import CliRunner
from tightknit._cli import tightknit


class Done(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments, stdin=None):
    """What `tightknit ARGUMENTS` does. An exception that would be a traceback fails the test."""
    done = CliRunner().invoke(tightknit, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    return Done(done.exit_code, done.stdout, done.stderr)
