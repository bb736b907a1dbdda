"""Where a command's input comes from: FILE, `-` or `--example`, and how it is to be read."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar

import click

import tightknit

from ..._base.errors import InputError
from .inputs import INPUT_PATH
from .messages import note
from .options import Decorator, bundle, chosen, run_settings

if TYPE_CHECKING:
    from ..._data.graph import Graph

Data = TypeVar("Data")


@dataclass(frozen=True)
class Source:
    """A file or an example, with the reader's options that the user gave."""

    path: str | None
    example: str | None
    options: dict[str, Any]

    @property
    def file(self) -> str | BinaryIO:
        """The path, or standard input for `-`."""
        if self.path is None:
            raise InputError("the examples are graphs: give a FILE in place of --example")
        if self.path == "-" and sys.stdin is None:
            raise InputError("standard input is closed: give a FILE in place of -")
        return sys.stdin.buffer if self.path == "-" else self.path

    def graph(self, *, notes: bool = True) -> Graph:
        """Read the graph, and print its notes unless the caller will."""
        if self.example is None:
            return self.read(tightknit.read_graph, notes=notes, **run_settings())
        graph: Graph = getattr(tightknit.examples, self.example)()
        if self.options.get("weight") is False and graph.is_weighted:
            return tightknit.Graph(graph.edges(), vertices=graph.vertices)
        return graph

    def read(self, reader: Callable[..., Data], *, notes: bool = True, **options: Any) -> Data:
        """Call a reader such as `read_sets` on the file, and print the notes of what it gives."""
        data = reader(self.file, **self.options, **options)
        for message in getattr(data, "notes", ()) if notes else ():
            note(message)
        return data


def graph_input(*, weights: bool = True, costs: bool = True) -> Decorator:
    """Add FILE, `--example` and the options of `read_graph`, passed together as `source`.

    A command that ignores weights reads with `weight=False`, and so never fails on them.
    """
    if not weights:
        return _input("example", *_LAYOUT, "bipartite", "min_weight", weight=False)
    cost = ["cost"] if costs else []
    return _input(
        "example",
        *_LAYOUT,
        "weight",
        "no_weight",
        *cost,
        "duplicates",
        "self_loops",
        "bipartite",
        "min_weight",
    )


def file_input(*names: str) -> Decorator:
    """Add FILE and the options named, such as `"delimiter"`, passed together as `source`."""
    return _input(*names)


def _input(*names: str, **fixed: Any) -> Decorator:
    def build(file: str | None, example: str | None = None, **values: Any) -> Source:
        weight = values.get("weight")
        if file is None and example is None and _is_file(weight):
            # In `--weight edges.txt` the option took the file for its own optional value.
            file, values["weight"] = weight, True
            click.get_current_context().params["file"] = file
        if values.pop("no_weight", False):
            if weight is not None:
                raise click.UsageError("Give --weight or --no-weight, not both.")
            values["weight"] = False
        given = {name: value for name, value in values.items() if value is not None}
        _check_choice(file, example, given, has_examples="example" in names)
        return Source(file, example and example.replace("-", "_"), given | fixed)

    file = click.argument("file", required=False, type=INPUT_PATH)
    return bundle("source", build, {"file": file} | chosen(_OPTIONS, names))


def _check_choice(
    file: str | None, example: str | None, given: dict[str, Any], *, has_examples: bool
) -> None:
    if file is None and example is None:
        others = ", - for standard input, or --example NAME" if has_examples else ", or -"
        raise click.UsageError(f"Give a FILE{others}.")
    if example is None:
        return
    if file is not None:
        raise click.UsageError("Give a FILE or --example, not both.")
    for name, value in given.items():
        if not (name == "weight" and value is False):
            raise click.UsageError(f"--{name.replace('_', '-')} is for a FILE, not for --example.")


def _is_file(value: object) -> bool:
    return isinstance(value, str) and (value == "-" or os.path.exists(value))


def _column(text: str) -> str | int:
    return int(text) if text.isascii() and text.isdigit() else text


def _column_or_switch(text: str) -> str | int | bool:
    return {"true": True, "false": False}.get(text.lower(), _column(text))


def _columns(text: str) -> tuple[str | int, ...]:
    return tuple(_column(part.strip()) for part in text.split(","))


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _number(text: str) -> Decimal:
    try:
        return Decimal(text)
    except ArithmeticError:
        raise click.BadParameter(f"{text!r} is not a number.") from None


def _parsed(parse: Callable[[str], object]) -> Callable[..., object]:
    return lambda _context, _option, text: None if text is None else parse(text)


_LAYOUT = ("format", "columns", "header", "delimiter", "decimal", "encoding")
_OPTIONS: dict[str, Decorator] = {
    "example": click.option(
        "--example",
        type=click.Choice(["karate", "les_miserables"]),
        metavar="NAME",
        help="Use a built-in graph in place of FILE: karate or les_miserables.",
    ),
    "format": click.option("--format", metavar="NAME", help="The file's format.  [default: detected]"),
    "columns": click.option(
        "--columns",
        metavar="A,B",
        callback=_parsed(_columns),
        help="The columns to read, by name or by position from 0.",
    ),
    "header": click.option(
        "--header/--no-header",
        default=None,
        help="Whether the first row names the columns.  [default: detected]",
    ),
    "delimiter": click.option(
        "--delimiter",
        metavar="CHAR",
        callback=_parsed(_delimiter),
        help="What separates fields: a character, tab or space.  [default: detected]",
    ),
    "decimal": click.option(
        "--decimal", metavar="CHAR", help="The decimal mark in numbers: . or ,  [default: detected]"
    ),
    "encoding": click.option("--encoding", metavar="NAME", help="The text's encoding.  [default: detected]"),
    "weight": click.option(
        "--weight",
        is_flag=False,
        flag_value="true",
        metavar="[COLUMN]",
        callback=_parsed(_column_or_switch),
        help="Take weights from this column or attribute; given alone, from the third column.",
    ),
    "no_weight": click.option("--no-weight", is_flag=True, help="Ignore any weights."),
    "cost": click.option(
        "--cost",
        metavar="NAME",
        callback=_parsed(_column_or_switch),
        help="Take the vertices' costs from this attribute.",
    ),
    "duplicates": click.option(
        "--duplicates",
        type=click.Choice(["merge", "sum", "max"]),
        help="What repeats of an edge become.  [default: merge]",
    ),
    "self_loops": click.option(
        "--self-loops",
        type=click.Choice(["drop", "keep"]),
        help="Whether a loop adds to its vertex's mass.  [default: drop]",
    ),
    "bipartite": click.option(
        "--bipartite",
        is_flag=True,
        callback=lambda _context, _option, given: given or None,
        help="Keep the ids of the two columns apart.",
    ),
    "min_weight": click.option(
        "--min-weight",
        metavar="T",
        callback=_parsed(_number),
        help="Keep only the edges of this weight or more.",
    ),
}
