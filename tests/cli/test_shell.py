"""The program among other command-line tools: pipes, closed streams, Ctrl-C and unforeseen errors."""

import json
import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell and signals")
GEAROPT = f"'{sys.executable}' -m gearopt"


def shell(line, folder, **environment):
    return subprocess.run(line, shell=True, cwd=folder, capture_output=True, env=os.environ | environment)


def with_fault(setup, *arguments, **environment):
    program = f"import signal, sys\n{setup}\nfrom gearopt.cli import main\nmain()"
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


@pytest.mark.parametrize("redirection", ["2>&-", "2</dev/null"])
def test_warnings_that_cannot_be_written_change_nothing(tmp_path, redirection):
    done = shell(f"{GEAROPT} analyze 16:32 -o r.json {redirection}", tmp_path)
    assert done.returncode == 0
    assert b"16:32 reduces" in done.stdout
    assert b"Warning" not in done.stdout
    assert json.loads((tmp_path / "r.json").read_text())["status"] == "passed"


@pytest.mark.parametrize("arguments", [["materials"], ["--help"], ["pair", "--teeth", "20:40"]])
def test_a_closed_pipe_ends_the_run_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "gearopt", *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("redirection", ["-o /dev/stdout >> log", "-o log >> log", "-o /dev/stderr 2>> log"])
def test_a_log_is_added_to(tmp_path, redirection):
    (tmp_path / "log").write_text("earlier\n")
    assert shell(f"{GEAROPT} analyze 20:40 {redirection}", tmp_path).returncode == 0
    first, rest = (tmp_path / "log").read_text().split("\n", 1)
    assert first == "earlier"
    assert json.loads(rest)["designs"][0]["ratio"] == "2/1"


def test_symbols_that_the_console_lacks_are_spelt_out(tmp_path):
    line = f"{GEAROPT} analyze 20:40 --module 2 --power 1kW --input-speed 900 --rating iso --explain"
    text = shell(line, tmp_path, PYTHONIOENCODING="cp1252").stdout.decode("cp1252")
    assert "sigma" in text
    assert "sqrt" in text
    assert "?" not in text


FAULTY_IMPORT = """
class Finder:
    def find_spec(self, name, *_):
        if name == "{module}":
            {fault}
sys.meta_path.insert(0, Finder())
"""


def test_an_unforeseen_error_is_one_line_that_says_how_to_get_more():
    setup = FAULTY_IMPORT.format(module="gearopt.api.pair", fault="raise RuntimeError('two\\nlines')")
    done = with_fault(setup, "pair")
    assert done.returncode == 70
    assert len(done.stderr.splitlines()) == 1
    assert "RuntimeError: two lines" in done.stderr
    assert "GEAROPT_DEBUG=1" in done.stderr
    assert "Traceback" in with_fault(setup, "pair", GEAROPT_DEBUG="1").stderr


@pytest.mark.parametrize(
    ("module", "fault"),
    [
        ("click", "signal.raise_signal(signal.SIGINT)"),
        ("numpy", "exec('signal.raise_signal(signal.SIGINT)')"),
        # As a compiled library reports it.
        ("numpy", "try: signal.raise_signal(signal.SIGINT)\n            finally: raise ImportError"),
    ],
)
def test_ctrl_c_during_the_imports(module, fault):
    setup = "signal.signal(signal.SIGINT, signal.default_int_handler)" + FAULTY_IMPORT.format(
        module=module, fault=fault
    )
    done = with_fault(setup, "solve", "30")
    assert (done.returncode, done.stderr) == (128 + signal.SIGINT, "")


def test_ctrl_c_in_bench_reports_what_has_run():
    setup = """
import gearopt.api.bench as bench
run_case, runs = bench.run_case, []
def interrupted_at_the_second(case):
    if runs:
        signal.raise_signal(signal.SIGINT)
    runs.append(case)
    return run_case(case)
bench.run_case = interrupted_at_the_second
"""
    done = with_fault(setup, "bench", "hunting-tooth", "no-undercut", "prime-ratio")
    assert done.returncode == 130
    assert done.stderr == "Interrupted after 1 of 3 scenarios.\n"
    assert "pass" in done.stdout
