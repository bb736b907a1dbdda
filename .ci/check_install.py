"""Run the main job from an installed package that has none of its extras."""

import json
import subprocess
import sysconfig
import tempfile
from importlib import metadata, resources
from pathlib import Path

import tightknit as tk


def run(*arguments: str) -> subprocess.CompletedProcess[str]:
    program = Path(sysconfig.get_path("scripts"), "tightknit")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def check_main_job(folder: Path) -> None:
    edges, layers = folder / "edges.csv", folder / "layers.csv"
    edges.write_text("".join(f"{u},{v}\n" for u, v in tk.examples.karate().edges()))
    done = run("decompose", str(edges), "--verify", "--json", "--output", str(layers))
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["layers"][0]["density"] == "21/8", done.stdout
    assert len(layers.read_text().splitlines()) == 1 + 34
    assert tk.examples.les_miserables().num_edges == 254


def check_missing_extras(folder: Path) -> None:
    for extra, arguments in {
        "plot": ["decompose", "--plot", str(folder / "layers.png")],
        "lp": ["bound", "--method", "row_generation"],
    }.items():
        done = run(*arguments, "--example", "karate")
        assert done.returncode == 2, done.stderr
        assert f"[{extra}]" in done.stderr, done.stderr
        assert "Traceback" not in done.stderr, done.stderr


def check_contents() -> None:
    assert Path(tk.__file__).is_relative_to(sysconfig.get_path("platlib")), tk.__file__
    for name in ("py.typed", "_core.pyi"):
        assert resources.files(tk).joinpath(name).is_file(), name
    assert run("--version").stdout == f"tightknit {metadata.version('tightknit')}\n"
    assert "-abi3-" in (metadata.distribution("tightknit").read_text("WHEEL") or "")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        check_main_job(Path(name))
        check_missing_extras(Path(name))
    check_contents()
    print(f"tightknit {tk.__version__} works in a clean environment")
