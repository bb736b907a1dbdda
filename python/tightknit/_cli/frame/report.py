"""What a command does with its result: check it, write it, draw it and print it."""

from __future__ import annotations

import json
from dataclasses import dataclass

import click

from ..._base.errors import InputError, require
from ..._results.result import Plottable, Result
from .files import TABLE_SUFFIXES, check_destination, whole_file, write_table
from .options import Decorator, bundle, chosen, run_settings

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Report:
    """The output options. Making one checks them, so that no solve is lost to a bad path."""

    as_json: bool = False
    output: str | None = None
    plot: str | None = None
    verify: bool = False

    def __post_init__(self) -> None:
        if self.output == "-" and self.as_json:
            raise InputError("--json and --output - both use standard output: give one of them")
        if self.output not in (None, "-"):
            check_destination(self.output, "--output", TABLE_SUFFIXES)
        if self.plot is not None:
            check_destination(self.plot, "--plot", _PICTURE_SUFFIXES)
            require("matplotlib", "plot", "--plot")

    def __call__(self, result: Result) -> None:
        """Deliver the result. One that fails its check is neither written nor printed."""
        if self.verify:
            result.verify(**run_settings())
        if self.output is not None:
            write_table(self.output, result._table())
        if self.plot is not None:
            if not isinstance(result, Plottable):
                raise InputError("this result has no picture: leave out --plot")
            from ..._results.canvas.figure import save

            with whole_file(self.plot) as stream:
                save(result._draw, stream, self.plot[-3:].lower())
        is_for_people = not self.as_json and self.output != "-"
        if self.as_json:
            click.echo(json.dumps(result.to_dict()))
        elif is_for_people:
            click.echo(result._summary())
        if self.verify:
            proved, unproved = result._proof()
            if is_for_people or unproved:
                click.echo(f"Proved: {proved}.", err=not is_for_people)
            # Scripts may rely on a last line of "Verified." to mean that the whole answer was proved.
            click.echo(f"Not proved: {unproved}." if unproved else "Verified.", err=not is_for_people)


def report_options(*, plot: bool = False, output: bool = True, verify: bool = True) -> Decorator:
    """Add `--json` and the other output options wanted, passed together as `report`."""
    wanted = {"as_json": True, "output": output, "plot": plot, "verify": verify}
    return bundle("report", Report, chosen(_OPTIONS, [name for name in wanted if wanted[name]]))


_OPTIONS: dict[str, Decorator] = {
    "as_json": click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON."),
    "output": click.option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write a table to a .csv, .tsv or .json file, or as CSV to - (standard output).",
    ),
    "plot": click.option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file."),
    "verify": click.option(
        "--verify", is_flag=True, help="Check the result with code independent of the solver."
    ),
}
