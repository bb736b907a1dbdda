"""What every command shares: its help, its options, its streams and its exit status."""

import json
import os
import shlex
import signal
import struct
import subprocess
import sys
from collections import defaultdict
from importlib import metadata

import pytest
import tightknit as tk
from commands import run
from tightknit._cli import tightknit
from tightknit._cli.frame.messages import respell

PROGRAM = [sys.executable, "-m", "tightknit"]
# The options that each command cannot do without, and a line of its input.
EDGE, ARC = "{u},{v}\n", "{u} {v} 2\n"
COMMANDS = {
    "decompose": ([], EDGE),
    "densest": ([], EDGE),
    "groups": ([], EDGE),
    "pair": ([], EDGE),
    "kplex": (["-k", "2"], EDGE),
    "cliques": (["--count"], EDGE),
    "polish": (["--threshold", "0.3"], EDGE),
    "clusters": (["--threshold", "0.3"], EDGE),
    "communities": (["--time-limit", "0.2"], EDGE),
    "bound": (["--time-limit", "0.2"], EDGE),
    "maxflow": (["--source", "0", "--sink", "3"], ARC),
    "meancut": ([], "{u} {v} 1 2\n"),
    "info": ([], EDGE),
}

each_command = pytest.mark.parametrize("name", COMMANDS)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs terminals and signals as POSIX has them")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cliques_of_four(line, count=1, label=str):
    pairs = [(4 * at + u, 4 * at + v) for at in range(count) for u in range(4) for v in range(u + 1, 4)]
    return "".join(line.format(u=label(u), v=label(v)) for u, v in pairs)


def flags(name):
    return {flag for option in tightknit.commands[name].params for flag in option.opts}


def test_the_help_lists_every_command_with_its_whole_purpose():
    lines = run("--help").out.partition("Commands:\n")[2].splitlines()
    purposes = {name: command.help for name, command in tightknit.commands.items()}
    assert dict(line.split(maxsplit=1) for line in lines) == purposes
    assert list(purposes) == list(COMMANDS)


def test_version():
    assert run("--version").out == f"tightknit {tk.__version__}\n"


@each_command
def test_the_help_has_a_line_of_purpose_and_an_example_that_runs(name, tmp_path):
    _, purpose, example, *_ = run(name, "-h").out.split("\n\n")
    assert "\n" not in purpose
    words = shlex.split(example)
    assert words[:3] == ["Example:", "tightknit", name]
    if "--example" not in words:
        (tmp_path / words[3]).write_text(cliques_of_four(COMMANDS[name][1]))
    done = run(*words[2:])
    assert done.status == 0, done.err


def test_an_option_is_the_same_in_every_command():
    meanings = defaultdict(set)
    for command in tightknit.commands.values():
        for option in command.params:
            if option.param_type_name == "option":
                assert option.help, option
                meaning = option.help.partition("[default")[0].strip()
                meanings[option.opts[-1]].add((option.name, *option.opts, option.is_flag, meaning))
    differing = {flag for flag, kinds in meanings.items() if len(kinds) > 1}
    # These two are described by what each command does with them.
    assert differing == {"--method", "--max-edges"}


@each_command
def test_a_summary_fits_a_screen(name):
    options, line = COMMANDS[name]
    long = cliques_of_four(line, 100, lambda vertex: f"{vertex}" + "-long-label" * 9 * (vertex not in (0, 3)))
    done = run(name, "-", *options, stdin=long)
    assert done.status == 0, done.err
    assert 0 < sum(1 + (len(line) - 1) // 80 for line in done.out.splitlines()) <= 24, done.out


@each_command
def test_json_is_alone_on_standard_output(name):
    options, line = COMMANDS[name]
    checks = flags(name) & {"--verify"}
    done = run(name, "-", "--json", *checks, *options, stdin=cliques_of_four(line) * 2)
    assert isinstance(json.loads(done.out), dict)
    assert (("Not proved: " if name == "kplex" else "Verified.") in done.err) == bool(checks)


@each_command
def test_bad_input_is_one_message_and_status_2(name):
    options, line = COMMANDS[name]
    for file, place in (("absent.txt", "absent.txt"), ("-", "line 7")):
        done = run(name, file, *options, stdin=cliques_of_four(line) + "9\n")
        assert (done.status, done.out) == (2, "")
        assert done.err.startswith("error: ")
        assert done.err.count("\n") == 1
        assert place in done.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Give a FILE"),
        ("edges.txt --example karate", "not both"),
        ("--example karate --no-header", "--header is for a FILE"),
        ("- --weight w --no-weight", "not both"),
        ("- --json --output -", "both use standard output"),
        ("- --threads 0", "--threads"),
    ],
)
def test_options_that_make_no_sense_are_refused(arguments, message):
    done = run("decompose", *arguments.split())
    assert done.status == 2
    assert message in done.err


def test_weight_may_stand_before_the_file(tmp_path):
    (tmp_path / "edges.txt").write_text("a b 3\n")
    assert json.loads(run("densest", "--weight", "edges.txt", "--json").out)["density"] == "3/2"


def test_notes_and_warnings_name_the_flag_on_standard_error():
    done = run("densest", "-", stdin="a b 3\nb a 3\n")
    assert done.err.startswith("warning: ")
    assert "--weight" in done.err
    assert "note: merged 1 repeated edge" in done.err
    assert "merged" not in done.out


@pytest.mark.parametrize(
    ("python", "command"),
    [
        ('pass duplicates="sum".', "pass --duplicates sum."),
        ("weight=True or weight=False", "--weight or --no-weight"),
        ("columns=('a', 'b')", "--columns a,b"),
        ("the label 'weight=1', backend=x", "the label 'weight=1', backend=x"),
    ],
)
def test_messages_spell_options_as_flags(python, command):
    assert respell(python, flags("decompose")) == command


def test_a_label_cannot_steer_the_terminal():
    assert "\x1b" not in run("densest", "-", stdin="a\x1b[2Jb,c\n").out


def test_a_result_that_fails_its_check_is_not_delivered(monkeypatch):
    def refuse(_result, **_options):
        raise tk.VerificationError("a load is wrong")

    monkeypatch.setattr(tk.Decomposition, "verify", refuse)
    done = run("decompose", "--example", "karate", "--verify", "--output", "layers.csv")
    assert done == (1, "", "error: the result failed its check: a load is wrong\n")
    assert os.listdir() == []


@pytest.fixture
def endless(tmp_path):
    """A graph with 3 ** 30 maximal cliques."""
    path = tmp_path / "endless.txt"
    path.write_text("".join(f"{u} {v}\n" for u in range(90) for v in range(u) if u // 3 != v // 3))
    return path


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_gives_130_and_no_file(endless):
    import fcntl
    import pty
    import select
    import termios

    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    command = [*PROGRAM, "cliques", endless, "--output", "cliques.csv"]
    # A shell's background jobs, which may include this test, inherit an ignored Ctrl-C.
    with subprocess.Popen(
        command, stderr=theirs, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        try:
            shown = b""
            while b" 00:" not in shown and select.select([ours], [], [], 30)[0]:
                shown += os.read(ours, 4096)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    assert b" 00:" in shown
    assert os.listdir() == [endless.name]


def test_a_pipe_shows_no_progress(monkeypatch):
    monkeypatch.setattr(tk._base.control, "_SECONDS_BEFORE_BAR", 0)
    assert run("decompose", "--example", "karate").err == ""
    monkeypatch.setattr(tk._base.control, "_someone_watches", lambda: True)
    edges = cliques_of_four(EDGE)
    assert "\r" in run("decompose", "-", stdin=edges).err
    assert "\r" not in run("decompose", "-", "--verify", "--no-progress", stdin=edges).err


@posix_only
def test_a_reader_that_stops_early_ends_the_command_quietly(endless):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PROGRAM, "cliques", endless], **pipes) as process:
        try:
            assert len(process.stdout.readline().split()) == 30
            process.stdout.close()
            assert process.wait(30) == 0
            assert b"Error" not in process.stderr.read()
        finally:
            process.kill()


def test_importing_the_package_loads_no_library_but_numpy():
    script = "import numpy, sys; before = set(sys.modules)\n"
    script += "from tightknit import *; print(*set(sys.modules) - before)"
    loaded = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    packages = {name.partition(".")[0] for name in loaded.split()}
    assert "tightknit" in packages
    assert packages & set(metadata.packages_distributions()) <= {"tightknit", "numpy"}
