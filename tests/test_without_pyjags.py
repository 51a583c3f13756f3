"""An environment as pip builds it where pyjags has no wheel, with Debian's `jags`."""

import json
import os
import re
import shlex
import subprocess
import sysconfig
import tomllib
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

pytestmark = pytest.mark.xdist_group("without-pyjags")
MAC = {"sys_platform": "darwin", "platform_machine": "arm64", "python_version": "3.13"}


def requirements(root):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    return list(map(Requirement, project["dependencies"]))


def with_all_that_they_need(wanted):
    found = {}
    while wanted:
        requirement = wanted.pop()
        if (key := (requirement.name, *sorted(requirement.extras))) not in found:
            found[key] = metadata.distribution(requirement.name)
            for further in map(Requirement, found[key].requires or []):
                extras = ["", *requirement.extras]
                if not further.marker or any(further.marker.evaluate({"extra": e}) for e in extras):
                    wanted.append(further)
    return found.values()


@pytest.fixture(scope="module")
def run(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("without-pyjags")
    venv.create(folder / "env", symlinks=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": folder / "env"}))
    (site / "jagswrap.pth").write_text(str(root))
    for library in with_all_that_they_need([r for r in requirements(root) if r.name != "pyjags"]):
        for name in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
            if not (site / name).exists():
                (site / name).symlink_to(library.locate_file(name))

    def run(*words, status=0, **variables):
        program = [folder / "env/bin/python", "-m", "jagswrap", *words]
        environment = os.environ | {"PYTHONPATH": ""} | variables
        done = subprocess.run(program, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout + done.stderr

    run("examples")
    return run


def test_replicate_agrees_with_the_paper(run):
    assert "Every number agrees" in run("replicate", "--no-report")


def test_the_readme_commands_run(run, root):
    blocks = re.findall(r"^```sh\n(.*?)^```", (root / "README.md").read_text("utf-8"), re.M | re.S)
    lines = "".join(blocks).splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("jagswrap ")]
    assert len(commands) > 8
    for words in commands:
        samples = words[0] in ("study", "duration", "partners", "pool", "run")
        short = ["--chains", "1", "--iterations", "400", "--adapt", "200"] * samples
        run(*words, *short, *["--no-report"] * (words[0] not in ("examples", "read", "study")))


def test_a_fit_from_pyjags_is_extended(run, root):
    earlier = root / "tests/saved/format-2-run.nc"
    result = run("run", "--extend", earlier, "--iterations", "100", "--no-report", "--json")
    assert result["messages"][-1]["id"] == "run.engine-changed"
    assert re.findall(r"\w*jags\b", result["notes"][-1]) == ["pyjags", "jags"]


def test_doctor_and_errors_say_what_is_needed(run, root):
    checks = {check["name"]: check for check in run("doctor", "--json")["checks"]}
    assert checks["pyjags"]["version"] is None and not checks["pyjags"]["required"]
    assert checks["JAGS program"]["version"].startswith("4.")
    assert "--engine jags" in run("duration", "years.csv", "--engine", "pyjags", status=2)
    assert re.search(f"fix: .*{re.escape(str(root))}", run("doctor", status=2, JAGS_HOME=str(root)))
    assert "38.3" in run("read", "years.csv", JAGS_HOME=str(root))


@pytest.mark.parametrize(
    ("system", "has_wheel"),
    [
        ({"sys_platform": "linux", "platform_machine": "aarch64"}, True),
        ({"sys_platform": "win32", "platform_machine": "AMD64"}, False),
        (MAC | {"platform_version": "Darwin Kernel Version 24.1.0"}, True),
        (MAC | {"platform_version": "Darwin Kernel Version 22.6.0"}, False),
        (MAC | {"python_version": "3.14"}, False),
        (MAC | {"platform_machine": "x86_64"}, False),
    ],
)
def test_pyjags_is_required_only_where_it_has_a_wheel(system, has_wheel, root):
    asked = [r for r in requirements(root) if r.name == "pyjags" and r.marker.evaluate(system)]
    assert len(asked) == has_wheel
