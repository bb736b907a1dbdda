"""Run the side-by-side benchmarks: all of them, or those named, as in `python benches/run.py kplex`."""

import importlib
import os
import sys
from pathlib import Path


def main():
    if not os.environ.get("TIGHTKNIT_CORPUS"):
        print("Skipped: the benchmarks need TIGHTKNIT_CORPUS to point at the corpus.")
        return
    known = sorted(path.stem for path in (Path(__file__).parent / "side_by_side").glob("*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"no benchmark is named {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    for name in sys.argv[1:] or known:
        print(f"\n## {name}")
        importlib.import_module(f"side_by_side.{name}").main()


if __name__ == "__main__":
    main()
