"""The `tightknit` command: each problem's module lists its commands, and `frame` serves them all."""

from __future__ import annotations

import click

from .. import __version__
from . import density, flow, groups, info, modularity, pair, plex, polish
from .frame import Group


@click.group(cls=Group, example="decompose --example karate --verify")
@click.version_option(__version__, message="tightknit %(version)s")
def tightknit() -> None:
    """Find the dense parts of graphs and set systems, exactly, with proofs."""


for _module in (density, groups, pair, plex, polish, modularity, flow, info):
    for _command in _module.COMMANDS:
        tightknit.add_command(_command)


def main() -> None:
    """Run the command that the process was started with."""
    # On Windows, click would expand a pattern that is meant for --max-edges.
    tightknit(prog_name="tightknit", windows_expand_args=False)
