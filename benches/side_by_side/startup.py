"""The cost of importing the package, beside that of importing NumPy alone."""

import os
import statistics
import subprocess
import sys

import harness

ROUNDS = 21
IMPORTS = ("import numpy", "import tightknit", "from tightknit import decompose", "from tightknit import *")
TIMED = "import time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"


def milliseconds(statement):
    """The time of the import in a new process, with compiled modules cached as after an install."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-c", TIMED.format(statement)]
    return 1000 * float(subprocess.run(command, check=True, capture_output=True, env=environment).stdout)


def main():
    rounds = [list(map(milliseconds, IMPORTS)) for _ in range(ROUNDS)]
    times = list(map(statistics.median, zip(*rounds, strict=True)))
    rows = [[f"`{line}`", taken, taken - times[0]] for line, taken in zip(IMPORTS, times, strict=True)]
    header = ["Statement", "Milliseconds", "Over NumPy (target for `import tightknit`: 50)"]
    harness.table("Imports in a new process", header, rows)
