"""A command does its work whatever becomes of its standard streams."""

import os
import subprocess
import sys

import pytest

import jagswrap

SURVIVAL = ("survival", "partnerships.csv", "--window", "12 months", "--unit", "months")
DURATION = ("duration", "years.csv", "--iterations", "2000")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs JAGS or a POSIX shell")


@pytest.fixture
def start(root, tmp_path):
    jagswrap.examples(tmp_path)

    def start(*words, before=(), **variables):
        return subprocess.Popen(
            [*before, sys.executable, "-m", "jagswrap", *words],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(root)} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )

    return start


def status_of(process):
    try:
        return process.wait(120)
    finally:
        process.kill()


@pytest.mark.parametrize("words", [SURVIVAL, pytest.param(DURATION, marks=posix_only)])
def test_the_result_is_saved_after_the_reader_has_gone(words, start, tmp_path):
    process = start(*words, "--out", "out", "--no-report")
    process.stdout.close()
    assert status_of(process) == 0
    assert len(jagswrap.load(tmp_path / "out").summary())


@posix_only
def test_streams_that_were_never_open(start, tmp_path):
    closing = ["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh"]
    with start(*DURATION, "--out", "out", before=closing) as process:
        assert status_of(process) == 0
    assert (tmp_path / "out" / "report.html").is_file()


def test_an_old_console_keeps_the_meaning_of_labels(start, write):
    write("t.csv", "Années 年,n\n0–2,10\n3–5,20\n≥6,30\n")
    with start("read", "t.csv", PYTHONIOENCODING="cp850") as process:
        printed = process.stdout.read().decode("cp850")
    assert process.returncode == 0, printed
    assert "0-2" in printed and ">=6" in printed
