import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import jagswrap
from jagswrap.api.result import findings_of

PROGRAMS = {"sh": ["bash", "-e"], "python": [sys.executable], "r": ["Rscript", "-"]}

# STIsim runs its own default network, and says nothing, unless it is given ours in a list.
# That list must keep the maternal network.
OURS_IS_SIMULATED = """
ours, simulated = network.pars.dur_sw.pars, sim.networks.structuredsexual.pars.dur_sw.pars
assert str(simulated["mean"]) == str(ours["mean"]), simulated
assert sim.results.hiv.new_infections_mtct.sum() > 0
"""


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def numbers(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*", text)]


def shell_in(folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = os.environ | {"PATH": path, "STARSIM_INSTALL_FONTS": "0"}
    return {"cwd": folder, "env": variables, "encoding": "utf-8"}


def test_the_tutorial_runs_and_prints_what_it_shows(root, tmp_path):
    import stisim  # noqa: F401 (its absence is then named, and not only the script's failure)

    options = shell_in(tmp_path)
    printed, compared = "", 0
    for language, code in blocks(root / "docs" / "tutorial.md"):
        if language == "toml":
            sample = tomllib.loads((tmp_path / "study.toml").read_text(encoding="utf-8"))
            for kind, steps in tomllib.loads(code).items():
                assert steps == {name: sample[kind][name] for name in steps}
        elif language == "text":
            shown = numbers(code)
            assert numbers(printed)[: len(shown)] == pytest.approx(shown, rel=0.02)
            compared += 1
        else:
            code += OURS_IS_SIMULATED * ("sti.Sim(" in code)
            printed = subprocess.check_output(PROGRAMS[language], input=code, **options)
    assert compared
    said = findings_of(jagswrap.load(tmp_path / "given")).cautions
    assert [one.id for one in said if "sex-work" in one.about] == ["duration.rounding-assumed"]


def test_the_example_of_a_study_runs(root, tmp_path):
    ((_, code),) = blocks(root / "docs" / "study.md")
    jagswrap.examples(tmp_path)
    (tmp_path / "study.toml").write_text(code, encoding="utf-8")
    table = jagswrap.study(tmp_path / "study.toml", iterations=200).tables["parameters"]
    assert {name.partition(".")[0] for name in table["parameter"]} == set(
        re.findall(r"\[\w+\.(.+)]", code)
    )


@pytest.mark.parametrize("page", ["whole-table.md", "proportions.md"])
def test_each_example_of_a_models_table_runs(root, tmp_path, page):
    jagswrap.examples(tmp_path)
    for code in (code for kind, code in blocks(root / "docs" / page) if kind == "toml"):
        (tmp_path / "mine.toml").write_text(code, encoding="utf-8")
        table = jagswrap.study(tmp_path / "mine.toml", iterations=200).tables["parameters"]
        assert set(table["step"]) == set(re.findall(r"(?m)^\[\w+\.(.+)]", code))


@pytest.mark.long  # test_without_pyjags.py runs them with short chains
def test_every_command_of_the_readme_runs_in_an_empty_folder(root, tmp_path):
    code = "".join(code for language, code in blocks(root / "README.md") if language == "sh")
    lines = [line for line in code.splitlines() if line.startswith("jagswrap ")]
    assert lines[0] == "jagswrap examples" and len(lines) > 5
    subprocess.run(PROGRAMS["sh"], input="\n".join(lines), check=True, **shell_in(tmp_path))
    assert len(list(tmp_path.glob("results/*/report.html"))) >= 5


def test_the_example_of_any_model_runs(root):
    (code,) = (code for kind, code in blocks(root / "docs" / "any-model.md") if kind == "python")
    exec(code, names := {})
    assert names["fit"].summary()["estimate"][1] == pytest.approx((2 + 10) / (1 + 2), rel=0.01)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere(root):
    manual, linked = set((root / "docs").glob("*.md")), set()
    others = [*root.glob("*.md"), *root.glob("benchmarks/**/*.md"), root / "models/README.md"]
    for page in [*manual, *others]:
        for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
            linked.add(target := (page.parent / name).resolve() if name else page)
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                name,
                anchor,
            )
    assert manual <= linked
