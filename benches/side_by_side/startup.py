"""The cost of importing the package, beside that of importing NumPy alone."""

import os
import statistics
import subprocess
import sys

import harness

ROUNDS = 21
TIMED = "import time; start = time.perf_counter(); import {}; print(time.perf_counter() - start)"


def milliseconds(module):
    """The time of the import in a new process, with compiled modules cached as after an install."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-c", TIMED.format(module)]
    return 1000 * float(subprocess.run(command, check=True, capture_output=True, env=environment).stdout)


def main():
    rounds = [(milliseconds("numpy"), milliseconds("tightknit")) for _ in range(ROUNDS)]
    alone, ours = map(statistics.median, zip(*rounds, strict=True))
    header = ["`import numpy`", "`import tightknit`", "Difference", "Target"]
    harness.table("Milliseconds in a new process", header, [[alone, ours, ours - alone, "50 or less"]])
