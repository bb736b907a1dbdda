"""Every example in the README, in docs/ and in a docstring is run, and every link is followed.

A page runs from top to bottom in one namespace and one empty folder. `python` blocks must not fail;
`pycon` blocks are doctests; in `console` blocks each `$ ` line runs in bash, and any output shown under
it must match. `...` stands for any text. `sh` blocks hold what builds or installs, and are not run.
"""

import ast
import doctest
import importlib
import inspect
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest
import tightknit
from tightknit import _cli

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(tightknit.__path__, "tightknit.")]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@each_page
def test_examples_of_page(page):
    text = page.read_text(encoding="utf-8")
    if needed := re.search(r"The example needs\s(\w+) ([\d.]+)\.", text):
        pytest.importorskip(needed[1], needed[2])
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        language, body = block.groups()
        line = text.count("\n", 0, block.start(2))
        if language == "python":
            exec(compile("\n" * line + body, page, "exec"), namespace)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, namespace, page.name, str(page), line)
            run_doctest(test)
            namespace = test.globs
        elif language == "console":
            run_console(body)


@pytest.mark.parametrize("name", MODULES)
def test_examples_of_module(name):
    for test in doctest.DocTestFinder().find(importlib.import_module(name), extraglobs={"tk": tightknit}):
        run_doctest(test)


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_api_page_gives_every_public_name_and_signature():
    page = " ".join((ROOT / "docs" / "api.md").read_text(encoding="utf-8").split())
    for module in (tightknit, tightknit.scale, tightknit.examples):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing) or thing in (tightknit.Graph, tightknit.SetSystem):
                assert f"tk{module.__name__.removeprefix('tightknit')}.{name}{signature(thing)}" in page
            elif inspect.isclass(thing):
                assert f"`{name}`" in page


def test_type_checkers_see_the_names_that_the_package_has():
    source = ast.parse(Path(tightknit.__file__).read_text("utf-8"))
    imports = [line for line in ast.walk(source) if isinstance(line, ast.ImportFrom) and line.level]
    assert sorted(each.asname for line in imports for each in line.names) == tightknit.__all__


def signature(function):
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
    return str(inspect.Signature(bare)).replace("threads=None, progress=None", "...")


def test_manual_gives_every_command_and_option():
    pages = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("command-line.md", "input.md"))
    for name, command in _cli.tightknit.commands.items():
        flags = [flag for each in command.params for flag in each.opts if flag.startswith("--")]
        assert [word for word in (name, *flags) if not re.search(f"`{word}[` ]", pages)] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_doctest(test):
    report = []
    runner = doctest.DocTestRunner(optionflags=FLAGS, verbose=False)
    runner.run(test, out=report.append, clear_globs=False)
    assert not runner.failures, "".join(report)


def run_console(body):
    commands = COMMAND.findall(body)
    assert commands, f"no command in {body!r}"
    for command, shown in commands:
        assert not re.match(r"(make|pip|cargo|git) ", command), f"{command!r} belongs in an sh block"
        done = subprocess.run(
            ["bash", "-c", f'tightknit() {{ "$PYTHON" -m tightknit "$@"; }}; set -o pipefail; {command}'],
            env=os.environ | {"PYTHON": sys.executable},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == (2 if shown.startswith("error: ") else 0), f"{command}\n{done.stderr}"
        matches = (
            doctest.OutputChecker().check_output(shown, printed, FLAGS)
            for printed in (done.stdout, done.stderr + done.stdout)
        )
        assert not shown.strip() or any(matches), f"{command}\n{done.stderr}{done.stdout}"
