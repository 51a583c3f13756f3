"""The package works outside the checkout, and the Makefile keeps its promises."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import jagswrap

SHIPPED = ("jagswrap", "models", "data", "pyproject.toml", "README.md", "LICENSE", "Makefile")


def run(*program, **options):
    return subprocess.run(list(map(str, program)), capture_output=True, text=True, **options)


@pytest.fixture
def checkout(root, tmp_path):
    copy = tmp_path / "checkout"
    copy.mkdir()
    for name in SHIPPED:
        if (root / name).is_dir():
            shutil.copytree(root / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy2(root / name, copy / name)
    return copy


@pytest.mark.parametrize("way", ["wheel", pytest.param("git", marks=pytest.mark.long)])
def test_installed_copy_replicates(way, checkout, tmp_path):
    if way == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", checkout, check=True)
        (source,) = (checkout / "dist").glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
            run("git", *words, cwd=checkout, check=True)
        source = f"git+{checkout.as_uri()}"
    site = tmp_path / "site"
    options = ["--no-deps", "--no-build-isolation", "--target", site]
    run(sys.executable, "-m", "pip", "install", *options, source, check=True)
    shutil.rmtree(checkout)

    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    code = "from jagswrap.core.resources import model_path; print(model_path('partners-counts'))"
    assert run(sys.executable, "-c", code, **outside).stdout.startswith(str(site))
    done = run(site / "bin" / "jagswrap", "replicate", "duration-sampling", "--json", **outside)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["estimates"][0]["estimate"] == pytest.approx(4.35, rel=0.01)


def test_a_model_target_refits_only_when_its_inputs_change(checkout):
    for made in (".venv/bin/python", ".venv/.installed", "results/partners-new/result.nc"):
        (checkout / made).parent.mkdir(parents=True, exist_ok=True)
        (checkout / made).touch()

    def refits_after_change(name):
        later = (checkout / "results/partners-new/result.nc").stat().st_mtime + 0.001
        os.utime(checkout / name, (later, later))
        return "replicate partners-new" in run("make", "-n", "partners-new", cwd=checkout).stdout

    assert not refits_after_change("models/duration-sampling-counts.jags")
    assert refits_after_change("models/partners-counts.jags")
    assert "partners-nonpaying" in run("make", "help", cwd=checkout).stdout


@pytest.mark.long
def test_a_distribution_can_be_added_as_contributing_says(checkout):
    parts = checkout / "models/parts/distributions"
    shutil.copy(parts / "gamma.jags", parts / "other.jags")
    schema, gamma = (
        checkout / "jagswrap/core/schema.py",
        '"gamma": {"shape": None, "scale": "years"},',
    )
    schema.write_text(schema.read_text().replace(gamma, gamma + gamma.replace("gamma", "other")))
    rates, entry = (
        checkout / "jagswrap/analyses/duration/matched_rate.py",
        '_REACHED["other"] = _REACHED["gamma"]',
    )
    rates.write_text(f"{rates.read_text('utf-8')}\n{entry}\n", "utf-8")
    short = ("--chains", 1, "--iterations", 200, "--json")
    for words in (
        ("duration", "data/examples/years.csv", "--method", "calibrated"),
        ("pool", "data/examples/surveys.csv", "--family", "other"),
    ):
        done = run(sys.executable, "-m", "jagswrap", *words, *short, cwd=checkout)
        assert done.returncode == 0, done.stderr
    run(sys.executable, "-m", "jagswrap.methods.calibrated.model_files", cwd=checkout, check=True)
    assert (checkout / "models/calibrated/duration-other.jags").is_file()
    weights = (checkout / "results/duration-years-calibrated/families.csv").read_text()
    assert ",other," in weights


def test_the_citation_has_the_packages_version(root):
    assert f"\nversion: {jagswrap.__version__}\n" in (root / "CITATION.cff").read_text("utf-8")


def test_setup_says_how_to_get_python(checkout):
    done = run("make", "setup", "PYTHON=false", cwd=checkout)
    assert done.returncode != 0
    assert "Python 3.12 or newer" in done.stdout
