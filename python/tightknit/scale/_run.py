"""From a call's arguments to its result: open an engine, shrink the graph in it, and solve what is left."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import _core
from .._base.control import ProgressOption, running
from .._base.errors import InputError, LimitError, check_whole
from .._data.graph import Graph
from .._data.rules import Rules
from .._density import Subset, decompose, densest
from .._files.read_edges import known_format
from .._objects.rows import comes_from, is_listed
from .._results.result import Proof
from .._tables.options import Options
from ._clean import CleanEdges, clean, fetch, load
from ._duckdb import DuckDB
from ._engine import Engine, Source
from ._files import are_paths, open_files
from ._layers import TRUSTED, TopLayers, Work
from ._peeling import Peeler, Table
from ._reading import source_of
from ._search import Search
from ._spark import Spark, lost_a_table

_ATTEMPTS = 3


@dataclass(frozen=True)
class Request:
    edges: Any
    max_edges: int
    options: Options
    encoding: str | None
    duplicates: str
    self_loops: str
    threads: int | None
    progress: ProgressOption


@dataclass(frozen=True)
class Kernel:
    """A subgraph in memory with every layer denser than `ceiling`; if that is None, the whole graph."""

    graph: Graph
    ceiling: Fraction | None
    step: Fraction
    work: Work
    top: Subset | None = None


def top_layer(request: Request) -> Subset:
    kernel = _shrink(request, lowest=False)
    top = kernel.top or densest(kernel.graph, threads=request.threads, progress=request.progress)
    if kernel.ceiling is not None:
        top._covered = Proof("this is the densest set of the part that was fetched", TRUSTED)
    return top


def top_layers(request: Request) -> TopLayers:
    kernel = _shrink(request, lowest=True)
    decomposition = decompose(kernel.graph, threads=request.threads, progress=request.progress)
    return TopLayers(decomposition, kernel.ceiling, kernel.step, kernel.work)


def _shrink(request: Request, *, lowest: bool) -> Kernel:
    check_whole("max_edges", request.max_edges, least=1)
    options = request.options
    known_format(options.format)
    Rules(request.duplicates, request.self_loops)
    if is_listed(options.weight):
        raise InputError("weight= must name a column here; a list of weights would have to fit in memory")
    attempts = _ATTEMPTS
    while True:
        attempts -= 1
        try:
            with (
                running(request.threads, request.progress) as control,
                _open(request, control) as (engine, source),
                ExitStack() as files,
            ):
                control.report("cleaning the edges", 0, 0)
                edges = clean(engine, source, request.duplicates, request.self_loops == "keep")
                return _kernel(engine, edges, request, control, files, lowest)
        except Exception as error:
            # Cutting a table's lineage means that Spark cannot make it again; we can, from the source.
            if not (attempts and lost_a_table(error)):
                raise


@contextmanager
def _open(request: Request, control: _core.Control) -> Iterator[tuple[Engine, Source]]:
    edges, options = request.edges, request.options
    if are_paths(edges):
        with open_files(edges, options, request.encoding, request.threads, control) as opened:
            yield opened
        return
    for name in ("format", "header", "delimiter", "decimal", "encoding"):
        if getattr(options, name, request.encoding) is not None:
            raise InputError(f"{name}= is for files, and this table has already been read")
    engine: DuckDB | Spark
    if comes_from(edges, "duckdb", "_duckdb") and hasattr(type(edges), "types"):
        engine = DuckDB(edges, request.threads)
    elif comes_from(edges, "pyspark") and hasattr(type(edges), "localCheckpoint"):
        engine = Spark(edges)
    else:
        raise InputError(
            "edges must be a Spark DataFrame, a DuckDB relation, or paths of Parquet or CSV files, not "
            f"{type(edges).__name__}; decompose and densest take a graph that is already in memory"
        )
    with engine:
        yield engine, source_of(engine, options)


def _kernel(
    engine: Engine,
    edges: CleanEdges,
    request: Request,
    control: _core.Control,
    files: ExitStack,
    lowest: bool,
) -> Kernel:
    budget, step = int(request.max_edges), edges.ticks.unit
    if edges.count <= budget:
        # Vertices that touch nothing form the last layer, if there is room to fetch them too.
        is_whole = edges.stored_count <= budget
        if not is_whole and not edges.count:
            raise LimitError(
                "the graph has no edges, so its top density is 0, and its vertices do not fit; to list them, "
                f"pass max_edges={edges.stored_count}"
            )
        graph = load(
            edges, fetch(engine, edges, edges.stored if is_whole else edges.frame), request.self_loops
        )
        work = Work(edges.num_edges, (), edges.passes + 1, edges.notes)
        return Kernel(graph, None if is_whole else Fraction(0), step, work)

    def report(rounds: int, rows: int) -> None:
        control.report(f"round {rounds} left {rows:,} edges", rounds, 0)

    solved: tuple[Table, Graph, Subset] | None = None

    def top_density(table: Table) -> Fraction:
        nonlocal solved
        if solved is None or solved[0] is not table:
            solved = None  # Never two graphs in memory at once.
            graph = load(edges, peeler.arrays(table), request.self_loops)
            solved = table, graph, densest(graph, threads=request.threads, progress=False)
        return solved[2].density

    peeler = Peeler(engine, edges, report)
    peeler.allow_paging(budget, files)
    table = Search(peeler, budget, top_density).run(lowest=lowest)
    work = Work(edges.num_edges, tuple(rows for _, rows in peeler.rounds), peeler.passes, edges.notes)
    if solved is not None and solved[0] is table:
        return Kernel(solved[1], table.cut * step, step, work, solved[2])
    solved = None
    return Kernel(load(edges, peeler.arrays(table), request.self_loops), table.cut * step, step, work)
