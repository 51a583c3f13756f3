"""What the first release offered. Add to surface.json at a release; never take from it."""

import inspect
import json
import operator
import shutil
from pathlib import Path

import pytest
import typer

import jagswrap
from jagswrap.cli import app
from jagswrap.report.outputs import OUTPUTS

HERE = Path(__file__).parent
SURFACE = json.loads((HERE / "surface.json").read_text())


def test_names_and_members():
    assert set(SURFACE["names"]) <= set(jagswrap.__all__)
    assert all(hasattr(jagswrap, name) for name in jagswrap.__all__)
    assert set(SURFACE["members"]) <= set(dir(jagswrap.Result))


@pytest.mark.parametrize("name", SURFACE["flags"])
def test_flags(name):
    parameters = typer.main.get_command(app).commands[name].params
    assert set(SURFACE["flags"][name]) <= {flag for one in parameters for flag in one.opts}


@pytest.mark.parametrize("name", SURFACE["functions"])
def test_keywords(name):
    released = SURFACE["functions"][name]
    parameters = inspect.signature(operator.attrgetter(name)(jagswrap)).parameters.values()
    positional = [one.name for one in parameters if one.kind == one.POSITIONAL_OR_KEYWORD]
    assert positional[: len(released["positional"])] == released["positional"]
    defaults = {
        one.name: "required" if one.default is one.empty else one.default for one in parameters
    }
    for keyword, default in released["defaults"].items():
        assert keyword in defaults
        assert default in ("required", defaults[keyword])
    assert {key for key, value in defaults.items() if value == "required"} <= set(
        released["defaults"]
    )


@pytest.mark.parametrize("line", SURFACE["json"])
def test_json(line, command, tmp_path):
    shutil.copytree(HERE, tmp_path, dirs_exist_ok=True)
    released = SURFACE["json"][line]
    too_short_to_agree = line.startswith("replicate --iterations")
    done = command(*line.split(), "--json", status=int(too_short_to_agree))
    assert set(released["keys"]) <= set(done.json)
    assert set(released["fields"]) <= set((done.json["estimates"] or done.json["checks"])[0])
    kind = "-".join(word for word in line.split()[:2] if word in (*OUTPUTS, "concurrency"))
    for path in tmp_path.glob("results/*/[!.]*"):
        assert any(path.match(pattern) for pattern in OUTPUTS[kind])
    for case, units in released["cases"].items():
        assert {quantity: done.rows[case, quantity]["unit"] for quantity in units} == units


@pytest.mark.parametrize("name", jagswrap.__all__)
def test_help_shows_and_explains_every_keyword(name):
    function = getattr(jagswrap, name)
    if inspect.isfunction(function) and name != "load":
        for one in inspect.signature(function).parameters.values():
            assert one.kind != one.VAR_KEYWORD
            assert f"\n    {one.name}: " in inspect.getdoc(function)
