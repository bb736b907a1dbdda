"""`tightknit.scale` on real Spark, in one JVM on loopback."""

import os
import shutil
import signal
import sys
from decimal import Decimal
from itertools import combinations

import numpy as np
import pytest
import tightknit as tk
from oracles.scale import check_top_layers
from tightknit.scale import _peeling, _spark

pyspark = pytest.importorskip("pyspark")
pytestmark = pytest.mark.skipif(
    not (shutil.which("java") or os.environ.get("JAVA_HOME")), reason="Spark needs Java"
)

PAIRS = [*combinations(range(6), 2), *((index % 6, 6 + index) for index in range(40)), (1, 0), (2, 2), (9, 9)]


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    from pyspark.sql import SparkSession

    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        # The tables are tiny, so the time goes on planning and compiling.
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.codegen.wholeStage": "false",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        # Spark installs a handler for Ctrl-C, and never takes it away.
        handler = signal.getsignal(signal.SIGINT)
        with SparkSession.builder.master("local[2]").config(map=settings).getOrCreate() as session:
            yield session
        signal.signal(signal.SIGINT, handler)


def frame(spark, rows, types, names=("source", "target", "weight")):
    values = ", ".join(
        f"({', '.join('NULL' if each is None else repr(str(each)) for each in row)})" for row in rows
    )
    casts = ", ".join(f"CAST(col{index} AS {kind})" for index, kind in enumerate(types, 1))
    return spark.sql(f"SELECT {casts} FROM VALUES {values}").toDF(*names[: len(types)])


def stored(spark):
    return spark.sparkContext._jsc.getPersistentRDDs()


def test_integer_ids_with_repeats_and_loops(spark):
    edges = frame(spark, PAIRS, ["INT", "BIGINT"], ["a.b`c", "u"]).cache()
    edges.count()
    top = tk.scale.top_layers(edges, max_edges=20)
    check_top_layers(top, tk.decompose(PAIRS))
    assert (top.threshold, top.edge_counts) == (2, (15,))
    assert len(stored(spark)) == 1  # The caller's own cache.
    edges.unpersist(blocking=True)


@pytest.mark.parametrize(
    ("sql_type", "convert", "duplicates", "has_arrow"),
    [
        ("FLOAT", np.float32, "sum", False),
        ("DECIMAL(9, 2)", Decimal, "merge", True),
        ("BIGINT", int, "sum", True),
    ],
)
def test_text_ids_and_weights(spark, monkeypatch, sql_type, convert, duplicates, has_arrow):
    if not has_arrow:
        monkeypatch.setattr(_spark, "find_spec", lambda name: None)
    weight = str(2**63 - 1) if convert is int else "0.7"
    rows = [(f"v{u}", f"v{v}", weight) for u, v in PAIRS]
    rules = {"duplicates": duplicates, "self_loops": "keep"}
    best = tk.scale.densest(frame(spark, rows, ["STRING", "STRING", sql_type]), max_edges=20, **rules)
    assert best == tk.densest(tk.Graph([(u, v, convert(weight)) for u, v, weight in rows], **rules))
    assert len(stored(spark)) == 0


def test_a_table_comes_over_in_pieces(spark, monkeypatch):
    monkeypatch.setattr(_peeling, "_LEAST_PAGED_BUDGET", 1)
    top = tk.scale.top_layers(frame(spark, PAIRS, ["INT", "INT"]), max_edges=20)
    check_top_layers(top, tk.decompose(PAIRS))
    assert (top.edge_counts, top.passes, len(stored(spark))) == ((15,), 5, 0)


def test_tables_that_spark_loses_are_made_again(spark):
    lost = []

    def lose_everything(progress):
        if progress.stage.startswith("round") and not lost:
            lost.extend(table.unpersist(True) for table in stored(spark).values())

    best = tk.scale.densest(frame(spark, PAIRS, ["INT", "INT"]), max_edges=20, progress=lose_everything)
    assert lost
    assert best == tk.densest(PAIRS)
    assert len(stored(spark)) == 0


@pytest.mark.parametrize(
    ("rows", "types", "message"),
    [
        ([(1, 2, "NaN"), (2, None, 1)], ["INT", "INT", "DOUBLE"], "end of an edge is missing"),
        ([(1, 2, "NaN")], ["INT", "INT", "DOUBLE"], "not a number"),
        ([(1, 2, 1), (2, 1, 2)], ["INT", "INT", "DOUBLE"], "disagree"),
        ([(1, 2, 1)], ["INT", "INT", "STRING"], "cast it"),
        ([(1, 2)], ["INT", "STRING"], "different types"),
    ],
)
def test_bad_frames_leave_nothing_stored(spark, rows, types, message):
    with pytest.raises(tk.InputError, match=message):
        tk.scale.densest(frame(spark, rows, types))
    assert len(stored(spark)) == 0
