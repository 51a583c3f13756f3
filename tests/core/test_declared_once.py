import doctest
import inspect
import re
import shlex
import subprocess
import sys

import pytest
import typer

import jagswrap
from jagswrap.cli import app
from jagswrap.core.analysis import analyses, commands
from jagswrap.core.names import COMMAND_LINE

COMMANDS = typer.main.get_command(app).commands
PUBLIC = [name for name in jagswrap.__all__ if inspect.isfunction(getattr(jagswrap, name))]


@pytest.mark.parametrize("name", commands())
def test_help_groups_every_flag_and_gives_an_example_that_parses(name, command):
    text = command(name, "--help").stdout
    headings = re.findall(r"(?m)^([A-Z][^\n]*):$", text)
    assert "Options" not in headings and len(headings) >= 4 and headings[-1] == "Example"
    for declared in analyses()[name].options.declared():
        assert (
            declared.option.python_only
            or declared.option.description(COMMAND_LINE).split()[-1] in text
        )
    program, own_name, *words = shlex.split(text.splitlines()[-1])
    assert (program, own_name) == ("jagswrap", name)
    COMMANDS[name].make_context(name, words)


def test_help_states_the_default_that_is_used(command):
    said = re.search(
        r"--iterations N.*?Default:\s+([\d,]+)", command("crosscheck", "-h").stdout, re.S
    )
    model = "model { x ~ dnorm(0, 1) }"
    assert jagswrap.crosscheck(model, monitor="x").settings["iterations"] == 1000
    assert said[1] == "1,000"


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_has_returns_and_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(jagswrap, name))
    assert "\nReturns:\n" in text and "\nExamples:\n" in text
    assert not re.search(r"--[a-z]", text)
    example = doctest.DocTestParser().get_doctest(text, {"jagswrap": jagswrap}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_mypy_sees_every_keyword(root, write):
    program = write(
        "program.py",
        "import jagswrap\n"
        "jagswrap.fit_duration('a.csv', chains=2, seed=None, growth='3%').summary()\n"
        "jagswrap.fit_duration('a.csv', chanes=2)\n"
        "jagswrap.fit_survival('a.csv', bootstrap='many')\n",
    )
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", program], cwd=root, capture_output=True, text=True
    )
    errors = re.findall(r"program.py:(\d): error.*\[(.*)\]", checked.stdout)
    assert errors == [("3", "call-arg"), ("4", "arg-type")]


def test_every_flag_in_the_source_exists(root):
    flags = {
        flag for one in COMMANDS.values() for parameter in one.params for flag in parameter.opts
    }
    flags |= {"--help", "--version", "--executor", "--force-reinstall"}
    for path in (root / "jagswrap").rglob("*.py"):
        assert set(re.findall(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*", path.read_text("utf-8"))) <= flags


def test_every_analysis_has_a_public_function_and_a_report():
    for analysis in commands().values():
        assert analysis.function in jagswrap.__all__
        assert getattr(jagswrap, analysis.function).__module__ == f"{analysis.folder}.fit"
    for analysis in analyses().values():
        assert callable(analysis.load("report", "REPORT").page)
        assert not analysis.is_step or callable(analysis.load("fit", "prepare"))


def test_the_help_loads_no_numerical_library():
    program = "import sys, jagswrap.cli; print({'numpy', 'pandas', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
