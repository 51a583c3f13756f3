"""What each release offered, by its commit. Add a file at a release, and never change one."""

import inspect
import json
import operator
import shutil
from pathlib import Path

import pandas as pd
import pytest
import typer

import jagswrap
from jagswrap.cli import app
from jagswrap.core.analysis import analyses
from jagswrap.studies.file.keys import keys_of

HERE = Path(__file__).parent
RELEASES = {path.stem[-7:]: json.loads(path.read_text()) for path in HERE.glob("surface-*.json")}
SLOW = {"crosscheck --chains 1 --adapt 20 --iterations 20": pytest.mark.long}  # of every model


def each(part):
    return [
        pytest.param(name, released, id=f"{commit}-{name}", marks=SLOW.get(name, ()))
        for commit, surface in sorted(RELEASES.items())
        for name, released in surface.get(part, {}).items()
    ]


@pytest.mark.parametrize("commit", ["10583a4", "18df6c8", "d4b3173"])
def test_names_and_members(commit):
    assert set(RELEASES[commit]["names"]) <= set(jagswrap.__all__)
    assert all(hasattr(jagswrap, name) for name in jagswrap.__all__)
    assert set(RELEASES[commit]["members"]) <= set(dir(jagswrap.Result))


@pytest.mark.parametrize(("name", "released"), each("flags"))
def test_flags(name, released):
    parameters = typer.main.get_command(app).commands[name].params
    assert set(released) <= {flag for one in parameters for flag in one.opts}


@pytest.mark.parametrize(("name", "released"), each("functions"))
def test_keywords(name, released):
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


@pytest.mark.parametrize(("kind", "released"), each("study_keys"))
def test_study_keys(kind, released):
    assert set(released) <= set(keys_of(analyses()[kind].options))


@pytest.mark.parametrize(("line", "released"), each("json"))
def test_json(line, released, command, tmp_path):
    shutil.copytree(HERE, tmp_path, dirs_exist_ok=True)
    shutil.copytree(HERE.parent / "saved", tmp_path / "saved")
    too_short_to_agree = line.startswith("replicate --iterations")
    done = command(*line.split(), "--json", status=int(too_short_to_agree))
    assert set(released["keys"]) <= set(done.json)
    first, *_ = done.json["estimates"] or done.json.get("checks") or done.json["tables"]
    assert set(released["fields"]) <= set(first)
    assert set(released.get("files", [])) <= {path.name for path in tmp_path.glob("results/*/*")}
    for path in tmp_path.glob("results/*/[!.]*"):
        name, first_argument = line.split()[:2]
        declared = analyses()[name].variants.get(first_argument, analyses()[name].files)
        assert path.is_dir() or any(path.match(pattern) for pattern in declared)
    if "settings" in released:
        (folder,) = tmp_path.glob("results/*")
        assert set(released["settings"]) <= set(jagswrap.load(folder).settings)
        for file, columns in released["columns"].items():
            assert set(columns) <= set(pd.read_csv(folder / file)), file
    for case, units in released["cases"].items():
        assert {quantity: done.rows[case, quantity]["unit"] for quantity in units} == units


@pytest.mark.parametrize("name", jagswrap.__all__)
def test_help_shows_and_explains_every_keyword(name):
    function = getattr(jagswrap, name)
    if inspect.isfunction(function):
        for one in inspect.signature(function).parameters.values():
            assert one.kind != one.VAR_KEYWORD
            assert f"\n    {one.name}: " in inspect.getdoc(function)
