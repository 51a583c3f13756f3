import contextlib
import gc
import json
import os
import re
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import messages
import pytest

from jagswrap import MissingToolError
from jagswrap.api import public
from jagswrap.cli import main
from jagswrap.core import resources
from jagswrap.sampling.runner import Sampler

ROOT = Path(__file__).resolve().parent.parent


def pytest_addoption(parser):
    parser.addoption(
        "--reworded",
        action="store_true",
        help="Scramble the words of every message, which should fail no test but those of wording.",
    )
    parser.addoption(
        "--without-extras",
        action="store_true",
        help="Skip a test when it needs an optional library, or JAGS or R on Windows.",
    )


def pytest_configure(config):
    if config.getoption("--reworded"):
        messages.reword_every_message()
    gc.set_threshold(500_000, 30, 30)  # as the command does; sweeping large libraries is slow
    if config.getoption("--without-extras") and sys.platform == "win32":
        import examples

        Sampler.run = lambda *_: pytest.skip("needs JAGS")
        examples.rscript = lambda *_, **__: pytest.skip("needs R")


def pytest_runtest_setup(item):
    if item.config.getoption("--reworded") and item.get_closest_marker("wording"):
        pytest.skip("compares the words themselves")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    try:
        return (yield)
    except (AssertionError, ModuleNotFoundError, MissingToolError) as error:
        extras = "arviz|dask|distributed|rpy2|shiny|starsim|stisim"
        is_extra = re.search(rf"(?i)(?:No module named '|needs |extra )({extras})\b", str(error))
        if is_extra and item.config.getoption("--without-extras"):
            pytest.skip(f"needs {is_extra[1]}")
        raise


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def survey_data():
    """Survey files that are not ours to distribute."""
    folder = Path(os.environ.get("JAGSWRAP_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        # A skip in CI would hide that the tests on real data no longer run.
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{folder} is absent")
    return folder


@pytest.fixture(scope="session")
def cases():
    return ROOT / "tests" / "cases"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run the command line in a scratch folder, and insist on its exit status."""
    monkeypatch.chdir(tmp_path)
    # This process has Matplotlib loaded already, so it draws the figures itself.
    monkeypatch.setattr("jagswrap.cli.output.FigureProcess", contextlib.nullcontext)

    results, finished = [], public._finished
    monkeypatch.setattr(public, "_finished", lambda one: results.append(one) or finished(one))

    def command(*arguments, status=0):
        results.clear()
        monkeypatch.setattr(sys, "argv", ["jagswrap", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        stdout, stderr = capsys.readouterr()
        assert stop.value.code == status, stderr
        done = SimpleNamespace(stdout=stdout, stderr=stderr)
        done.error = getattr(stop.value.__context__, "message", None)
        done.said = results[-1].said if results else []
        if "--json" in arguments and stdout:
            done.json = json.loads(stdout)
            done.rows = {(r["case"], r["quantity"]): r for r in done.json["estimates"]}
        return done

    return command


@pytest.fixture
def edit_model(tmp_path, monkeypatch):
    """Change one of the models' parts, in a copy that jagswrap then runs."""
    models = shutil.copytree(resources.MODELS, tmp_path / "edited-models")
    monkeypatch.setattr(resources, "MODELS", models)

    def edit_model(part, old, new):
        path = models / "parts" / f"{part}.jags"
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")

    return edit_model
