"""Whatever is public stays. `python tests/test_interface.py` adds what is new to `interface.txt`."""

import inspect
import json
from pathlib import Path

import tightknit as tk
from commands import run
from tightknit._cli import tightknit

RECORD = Path(__file__).with_name("interface.txt")
KARATE = "--example karate"
# Each kind of result that a command prints, with its standard input.
RUNS = {
    f"decompose {KARATE}": None,
    f"densest {KARATE}": None,
    f"densest {KARATE} --size 8": None,
    f"groups {KARATE}": None,
    f"pair {KARATE}": None,
    f"kplex {KARATE} -k 2": None,
    f"cliques {KARATE} --count": None,
    f"polish {KARATE} --threshold 0.4": None,
    f"clusters {KARATE} --threshold 0.4": None,
    f"communities {KARATE}": None,
    f"bound {KARATE}": None,
    f"info {KARATE}": None,
    "maxflow - --source in --sink out": "in mid 4\nmid out 1\n",
    "meancut -": "x y 4 5\ny x 0 2\n",
}


def test_nothing_public_is_gone():
    assert sorted(recorded() - surface()) == []


def test_everything_public_is_recorded():
    assert sorted(surface() - recorded()) == [], "to promise these for good, run this file"


def test_every_command_is_run():
    assert {line.split()[0] for line in RUNS} == set(tightknit.commands)


def recorded():
    return set(RECORD.read_text("utf-8").splitlines())


def surface():
    return {*of_module("tk", tk), *of_commands(), *of_output()}


def of_module(prefix, module):
    for name in module.__all__:
        thing, path = getattr(module, name), f"{prefix}.{name}"
        yield path
        if inspect.ismodule(thing):
            yield from of_module(path, thing)
        elif inspect.isclass(thing):
            yield from of_class(path, thing)
        elif callable(thing):
            yield from of_call(path, thing)


def of_class(path, kind):
    if kind in (tk.Graph, tk.SetSystem):
        yield from of_call(path, kind)
    for base in kind.__mro__:
        if base.__module__ == "builtins" and base is not object:
            yield f"{path} is a {base.__name__}"
        if base.__module__.startswith("tightknit"):
            for name in {*vars(base), *inspect.get_annotations(base)}:
                if not name.startswith("_"):
                    yield f"{path}.{name}"
                    if callable(method := getattr(kind, name, None)):
                        yield from of_call(f"{path}.{name}", method)


def of_call(path, function):
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.name != "self":
            yield f"{path}({each.name})"
            if each.kind is not each.KEYWORD_ONLY:
                yield f"{path}({each.name}) at {position}"
            if each.default is not each.empty:
                yield f"{path}({each.name}) = {each.default!r}"


def of_commands():
    for name, command in tightknit.commands.items():
        for option in command.params:
            for flag in (*option.opts, *option.secondary_opts):
                if flag.startswith("-"):
                    yield f"tightknit {name} {flag}"
                    yield from (f"tightknit {name} {flag} {v}" for v in getattr(option.type, "choices", ()))
                    if type(option.default) in (int, float, str):
                        yield f"tightknit {name} {flag} = {option.default}"


def of_output():
    for line, stdin in RUNS.items():
        words = line.split()
        yield from of_json(f"{words[0]} --json ", json.loads(run(*words, "--json", stdin=stdin).out))
        table = run(*words, "--output", "-", stdin=stdin)
        if table.status == 0:
            yield from (f"{words[0]} --output {name}" for name in table.out.splitlines()[0].split(","))


def of_json(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from of_json(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from of_json(f"{path}[]", inner)


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), "utf-8")
