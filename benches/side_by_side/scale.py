"""`tightknit.scale` on DuckDB and on a Spark cluster on loopback, beside `densest` in memory.

Each run is a process of its own, so that its peak memory is its own. This needs Linux.
"""

import hashlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import harness
import tightknit as tk

DUCKDB_GRAPH, DUCKDB_BUDGET = "social-35m", 5_000_000
SPARK_GRAPH, SPARK_BUDGET = "social-3m", 500_000


def parquet(name):
    import duckdb

    def convert(path):
        types = {"source": "BIGINT", "target": "BIGINT"}
        rows = duckdb.read_csv(str(harness.generated(name)), sep=" ", header=False, columns=types)
        rows.write_parquet(str(path))

    return str(harness.cached(f"{name}.parquet", convert))


def digests(layers):
    """A digest of each layer's vertices and mass."""
    return [hashlib.sha256(f"{sorted(layer)} {layer.mass}".encode()).hexdigest()[:16] for layer in layers]


def measure(call, edges, **options):
    start = time.perf_counter()
    result = call(edges, **options)
    figures = {"seconds": time.perf_counter() - start, "peak": peak_megabytes()}
    if isinstance(result, tk.Subset):
        return figures | {"layers": digests([result])}
    work = {"passes": result.passes, "edge_counts": result.edge_counts}
    return figures | work | {"layers": digests(result), "threshold": str(result.threshold)}


def peak_megabytes():
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 // 10**6


def in_memory(name):
    start = time.perf_counter()
    graph = tk.read_graph(parquet(name))
    reading = time.perf_counter() - start
    figures = measure(tk.densest, graph)
    whole = tk.decompose(graph)
    densities = [str(layer.density) for layer in whole]
    answer = next(row for row in harness.answers("layers") if row["input"] == name)
    assert (len(whole), densities[0]) == (int(answer["layers"]), answer["top_density"])
    return figures | {"reading": reading, "all": list(zip(densities, digests(whole), strict=True))}


def on_duckdb(call):
    import duckdb

    with tempfile.TemporaryDirectory() as spill:
        connection = duckdb.connect(config={"memory_limit": "1GB", "temp_directory": spill})
        edges = connection.read_parquet(parquet(DUCKDB_GRAPH))
        return measure(getattr(tk.scale, call), edges, max_edges=DUCKDB_BUDGET)


@contextmanager
def cluster():
    """A master, two workers and two executor processes of one core each, all on loopback."""
    import pyspark
    from pyspark.sql import SparkSession

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        # Workers write their logs under Spark's home.
        for part in ("bin", "jars", "python"):
            Path(home, part).symlink_to(Path(pyspark.__file__).parent / part)
        Path(home, "RELEASE").touch()
        os.environ.update(SPARK_HOME=home, SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
        settings = {
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.sql.warehouse.dir": home,
            "spark.local.dir": home,
            "spark.sql.shuffle.partitions": "4",
            "spark.executor.memory": "2g",
        }
        with (
            SparkSession.builder.master("local-cluster[2,1,2048]").config(map=settings).getOrCreate() as spark
        ):
            spark.sparkContext.setLogLevel("OFF")
            deadline = time.monotonic() + 120
            while spark.sparkContext._jsc.sc().getExecutorMemoryStatus().size() < 3:  # With the driver.
                assert time.monotonic() < deadline, "the executors did not start"
                time.sleep(0.2)
            yield spark


def executors(spark):
    """The ids of the executor processes, which are children of the driver that this process started."""
    tasks = Path(f"/proc/{spark.sparkContext._gateway.proc.pid}/task")
    children = [pid for listed in tasks.glob("*/children") for pid in listed.read_text().split()]
    return [int(pid) for pid in children if b"ExecutorBackend" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def shuffled_bytes(spark):
    context = spark.sparkContext._jsc.sc()
    context.listenerBus().waitUntilEmpty()
    summaries = context.statusStore().executorList(False)
    return sum(summaries.apply(index).totalShuffleWrite() for index in range(summaries.size()))


def on_spark(call, kill=False):
    killed = []

    def kill_an_executor(progress):
        if progress.stage.startswith("round") and not killed:
            killed.append(executors(spark)[0])
            os.kill(killed[0], signal.SIGKILL)

    with cluster() as spark:
        assert len(executors(spark)) == 2
        edges = spark.read.parquet(parquet(SPARK_GRAPH))
        progress = kill_an_executor if kill else False
        figures = measure(getattr(tk.scale, call), edges, max_edges=SPARK_BUDGET, progress=progress)
        assert bool(killed) == kill
        return figures | {"shuffled": shuffled_bytes(spark)}


def apart(function, *arguments):
    """The result of a benchmark's function, from a new process."""
    code = (
        f"import json, {function.__module__} as s; print(json.dumps(s.{function.__name__}(*{arguments!r})))"
    )
    folder = Path(__file__).parent.parent
    run = subprocess.run([sys.executable, "-c", code], cwd=folder, check=True, stdout=subprocess.PIPE)
    return json.loads(run.stdout.splitlines()[-1])


def compare(name, budget, runs):
    """Print a table of the runs, each of which must give the first layers of the whole graph."""
    from fractions import Fraction

    parquet(name)
    memory = apart(in_memory, name)
    yardstick = memory["reading"] + memory["seconds"]
    remarks = []

    def rows():
        yield ["`read_graph` and `densest`, in memory", yardstick, 1.0, memory["peak"], 1, "", ""]
        for title, *call in runs:
            run = apart(*call)
            least = Fraction(run.get("threshold", memory["all"][0][0]))
            assert run["layers"] == [
                digest for density, digest in memory["all"] if Fraction(density) >= least
            ]
            work = run.get("passes", ""), len(run.get("edge_counts", ())) or ""
            yield [title, run["seconds"], run["seconds"] / yardstick, run["peak"], len(run["layers"]), *work]
            if "edge_counts" in run:
                counts = ", ".join(f"{count:,}" for count in run["edge_counts"])
                remarks.append(f"{title}: threshold {run['threshold']}; edges left by each round: {counts}.")
            if "shuffled" in run:
                remarks.append(f"{title}: {run['shuffled']:,} bytes shuffled.")

    header = ["Run", "Seconds", "Over in memory", "Python's peak MB", "Layers", "Full passes", "Rounds"]
    harness.table(f"{name} from Parquet, max_edges={budget:,}", header, rows())
    print(f"\nIn memory, `densest` alone took {memory['seconds']:.3g} s.", *remarks, sep="\n")


def compare_duckdb():
    runs = [(f"`{call}`, DuckDB limited to 1 GB", on_duckdb, call) for call in ("densest", "top_layers")]
    compare(DUCKDB_GRAPH, DUCKDB_BUDGET, runs)


def compare_spark():
    runs = [
        ("`densest`, two Spark executors", on_spark, "densest"),
        ("`top_layers`, two Spark executors", on_spark, "top_layers"),
        ("`top_layers`, one of them killed after round 1", on_spark, "top_layers", True),
    ]
    compare(SPARK_GRAPH, SPARK_BUDGET, runs)


def main():
    harness.require_disk(5)
    compare_duckdb()
    compare_spark()
