"""Run the side-by-side benchmarks: the usual ones, or those named, as in `python benches/run.py kplex`."""

import importlib
import os
import sys
from pathlib import Path

SEEDED = ["overview", "growth", "flows"]
LARGE = ["scale", "beyond_memory"]  # These run only when named.


def main():
    known = sorted(path.stem for path in (Path(__file__).parent / "side_by_side").glob("*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"no benchmark is named {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    real = [name for name in known if name not in SEEDED + LARGE and os.environ.get("TIGHTKNIT_CORPUS")]
    for name in sys.argv[1:] or SEEDED + real:
        print(f"\n## {name}")
        importlib.import_module(f"side_by_side.{name}").main()


if __name__ == "__main__":
    main()
