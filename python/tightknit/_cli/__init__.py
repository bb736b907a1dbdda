"""The `tightknit` command: each problem's module lists its commands, and `frame` serves them all."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec

import click

from .. import __version__
from .frame import Group

_MODULES = ("density", "plex", "polish", "modularity", "flow", "info")


@click.group(cls=Group, example="decompose --example karate --verify")
@click.version_option(__version__, message="tightknit %(version)s")
def tightknit() -> None:
    """Find the dense parts of graphs and set systems, exactly, with proofs."""


for _name in _MODULES:
    if find_spec(f"{__name__}.{_name}"):
        for _command in import_module(f"{__name__}.{_name}").COMMANDS:
            tightknit.add_command(_command)


def main() -> None:
    """Run the command that the process was started with."""
    tightknit(prog_name="tightknit")
