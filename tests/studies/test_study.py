"""A study file, against the single functions that it stands for."""

import json
import re
import shutil
import subprocess
import tomllib

import docx
import numpy as np
import pandas as pd
import pytest
from messages import all_said, cautions, ids, refused, said

import jagswrap
from jagswrap.api import provenance, running
from jagswrap.core import resources
from jagswrap.sampling.runner import Sampler

QUICK = "iterations = 300\nchains = 2\n"
DURATION = '[duration.sex-work]\ntable = "years.csv"\n'
PARTNERS = '[partners.regular]\ntable = "clients.csv"\nrecall = "30 days"\nduration = "4 months"\n'
SURVIVAL = (
    '[survival.lengths]\nrecords = "partnerships.csv"\nwindow = "12 months"\nunit = "months"\n'
    "bootstrap = 40\n"
)
MODEL = '[parameters]\ntarget = "compartments"\n'
AWKWARD = "=50% & $x_1^2 {a} \\input{b} <i>~#"


def lines_in(error):
    return [
        one.values["line"]
        for one in all_said(error)
        if one.id in ("studies.at-line", "studies.not-toml")
    ]


@pytest.fixture
def study(tmp_path):
    """Write a study beside the sample files, which are not in the working folder."""
    jagswrap.examples(tmp_path / "data")

    def study(*parts):
        path = tmp_path / "data" / "mine.toml"
        path.write_text("".join(parts), encoding="utf-8")
        return path

    return study


@pytest.fixture
def fits(monkeypatch):
    """The kind of each analysis that is sampled."""
    kinds, sampled = [], running.Prepared.sampled

    def counted(self, sampler):
        kinds.append(self.findings.kind)
        return sampled(self, sampler)

    monkeypatch.setattr(running.Prepared, "sampled", counted)
    return kinds


@pytest.fixture(scope="module")
def eswatini(root):
    return jagswrap.study(root / "data" / "examples" / "study.toml")


@pytest.mark.long
@pytest.mark.xdist_group("eswatini")
def test_the_sample_study_equals_the_single_commands(eswatini, root):
    report, common = root / "data" / "examples" / "report.pdf", {"method": "calibrated", "seed": 2}
    common["iterations"] = 5000
    singles = {"sex-work": jagswrap.fit_duration(report, variable="years", **common)}
    for name, months in {"new": "1 day", "regular": "4 months", "non-paying": "3 years"}.items():
        singles[name] = jagswrap.fit_partners(report, variable=name, duration=months, **common)
    ours = eswatini.summary().set_index(["case", "quantity"])
    for name, single in singles.items():
        weights = eswatini.tables[f"{name}/families"].set_index("family")["weight"]
        for row in single.summary().itertuples():
            own = ours.loc[f"{name}/{row.case}", row.quantity]
            assert own.ess >= (800 if weights.get(row.case, 1) < 0.01 else 4000)
            # With about 120 comparisons, 4 standard errors are exceeded in under 1% of seeds.
            assert abs(own.estimate - row.estimate) <= 4 * np.hypot(own.mcse, row.mcse), row


@pytest.mark.xdist_group("eswatini")
def test_what_the_sample_study_writes(eswatini, tmp_path):
    eswatini.report(tmp_path)
    assert sum(path.stat().st_size for path in tmp_path.rglob("*")) < 10e6
    table = pd.read_csv(tmp_path / "parameters.csv").set_index("parameter")
    assert table.loc["regular.partner_change_rate", "source"].endswith("table 2, page 2")
    draws = pd.read_csv(tmp_path / "draws.csv")
    assert list(draws)[1:] == list(table.index)
    ratio = draws["regular.current_partners"] / draws["regular.partner_change_rate"]
    assert ratio.to_numpy() == pytest.approx(4 / 12)  # joint within a step
    between = draws["regular.current_partners"].corr(draws["new.current_partners"], "spearman")
    assert abs(between) < 0.12
    methods = (tmp_path / "methods.txt").read_text(encoding="utf-8")
    supplement = (tmp_path / "supplement.txt").read_text(encoding="utf-8")
    assert len(methods.partition("References")[0].split()) < 400
    assert not re.search(r"sex-work|\"|page \d|PDF", methods)
    assert "1 day for new clients, 4 months for regular clients and 3 years for non-" in methods
    assert "For new clients, the model failed a check of fit" in methods
    assert supplement.count("Markov chain") == supplement.count("We fitted four") == 1
    lists = (text.partition("References\n\n")[2].strip() for text in (methods, supplement))
    cited = {work for works in lists for work in works.split("\n\n")}
    assert (tmp_path / "references.bib").read_text(encoding="utf-8").count("\n}\n") == len(cited)
    record = json.loads((tmp_path / "study-record.json").read_text(encoding="utf-8"))
    assert set(record["inputs"]) == {"study.toml", "report.pdf"} and record["versions"]["pyjags"]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("New clients") < page.index('class="warning"') < page.index("<details")
    assert "calibrated.misfit" in cautions(eswatini)
    again = jagswrap.load(tmp_path)
    assert again.to_dict() == eswatini.to_dict()
    assert again.posteriors["new/adjusted"].equals(eswatini.posteriors["new/adjusted"])


def test_with_the_same_chains_a_step_is_the_single_command(study):
    path = study(
        QUICK, SURVIVAL, PARTNERS.replace('duration = "4 months"', 'duration_from = "lengths"')
    )
    result = jagswrap.study(path)
    lengths = jagswrap.fit_survival(
        path.with_name("partnerships.csv"), window="12 months", unit="months", bootstrap=40
    )
    alone = jagswrap.fit_partners(
        path.with_name("clients.csv"),
        recall="30 days",
        duration_from=lengths,
        method="calibrated",
        iterations=300,
        chains=2,
    ).summary()
    ours = result.summary().query("case.str.startswith('regular/')")
    assert list(ours["estimate"]) == list(alone["estimate"])
    names = list(result.tables["parameters"]["parameter"])
    assert names == ["lengths.median", "lengths.restricted_mean", "regular.rate", "regular.current"]
    assert "lengths/curves" in result.tables


@pytest.mark.parametrize(
    ("text", "line", "id", "values"),
    [
        (
            PARTNERS.replace("recall", "recal"),
            5,
            "unknown-key",
            {"key": "recal", "nearest": "recall"},
        ),
        (PARTNERS.replace("partners.", "partner."), 3, "unknown-kind", {"nearest": "partners"}),
        (PARTNERS.replace("clients.csv", "absent.csv"), 4, "no-file", {"name": "absent.csv"}),
        (PARTNERS.replace('"30 days"', "30 days"), 5, "hint-line", {}),
        (
            PARTNERS.replace("4 months", "4 fortnights"),
            6,
            "at-line",
            {"section": "partners.regular"},
        ),
        (
            PARTNERS + 'variable = "age"\n',
            7,
            "tables.which-variable",
            {"asked": "age", "matches": 0},
        ),
        (PARTNERS + 'chains = "4"\n', 7, "wrong-type", {"wanted": "whole number"}),
        (PARTNERS + 'scheduler = "tcp://127.0.0.1:1"\n', 7, "scheduler", {}),
        (DURATION.replace("duration", "pool"), 3, "name-taken", {"name": "sex-work"}),
        (SURVIVAL + 'by = "absent"\n', 3, "records.no-column", {"column": "absent"}),
        (MODEL + 'stay = "sexwork"\n', 5, "unknown-step", {"nearest": "sex-work"}),
        (MODEL + 'case = "normal"\n', 5, "parameters.unknown-case", {"case": "normal"}),
        (
            SURVIVAL + MODEL.replace("compartments", "emod"),
            8,
            "parameters.no-curve",
            {"case": "weibull"},
        ),
    ],
)
def test_a_fault_anywhere_is_found_before_any_sampling(text, line, id, values, study, fits):
    with refused(id if "." in id else f"studies.{id}", **values) as raised:
        jagswrap.study(study(DURATION, text))
    assert lines_in(raised.value) == [line]
    assert not fits


def test_a_rerun_fits_only_what_changed(study, command, fits):
    def run(*parts):
        fits.clear()
        return command("study", study(QUICK, *parts), "--no-report", "--json")

    first = run(DURATION, PARTNERS, MODEL)
    assert fits == ["duration", "partners"]
    cited = run('source = "A report"\n', DURATION, PARTNERS, MODEL)
    assert not fits and cited.rows == first.rows
    assert set(jagswrap.load("results/study-mine").tables["parameters"]["source"]) == {"A report"}
    run(DURATION, PARTNERS.replace("4 months", "2 months"), MODEL)
    assert fits == ["partners"]
    years = study().with_name("years.csv")
    years.write_text("years,n\n0-2,50\n3-5,30\n6+,20\n")
    run(DURATION, PARTNERS.replace("4 months", "2 months"), MODEL)
    assert fits == ["duration"]


def test_a_rerun_notices_an_edited_dictionary(cases, command, tmp_path):
    shutil.copytree(cases / "records" / "dictionary", tmp_path, dirs_exist_ok=True)

    def run():
        return command("study", "study.toml", "--no-report", "--json", "--out", "out")

    first = run()
    assert "studies.unchanged" in ids(run())
    record = json.loads((tmp_path / "out" / "study-record.json").read_text("utf-8"))
    assert set(record["inputs"]) == {"study.toml", "fw.dat", "fw.dct"}
    dictionary = tmp_path / "fw.dct"
    dictionary.write_text(dictionary.read_text().replace("11-11", "10-10"))
    means = [one.rows["s/adjusted", "restricted_mean"]["estimate"] for one in (first, run())]
    assert means == pytest.approx([16.9, 5.15], abs=0.05)


def test_a_rerun_notices_an_edited_model(study, fits, monkeypatch, tmp_path):
    models = shutil.copytree(resources.MODELS, tmp_path / "models")
    for module in (resources, provenance):
        monkeypatch.setattr(module, "MODELS", models)
    path, out = study(QUICK, DURATION, PARTNERS), tmp_path / "out"
    jagswrap.study(path, cache=out).report(out, html=False)
    steps = json.loads((out / "study-record.json").read_text("utf-8"))["steps"]
    own = steps["regular"]["models"].keys() - steps["sex-work"]["models"].keys()
    with (tmp_path / min(own)).open("a") as file:
        file.write("# edited\n")
    fits.clear()
    jagswrap.study(path, cache=out)
    assert fits == ["partners"]


def test_the_methods_give_each_step_its_own_aim(study, tmp_path):
    returning = DURATION.replace("sex-work", "returning") + 'stopped = "45%"\n'
    returning += 'timescale = "1 year"\n'
    jagswrap.study(study(QUICK, returning, DURATION)).report(tmp_path / "out", html=False)
    methods = (tmp_path / "out" / "methods.txt").read_text(encoding="utf-8")
    assert methods.count("one uninterrupted spell") == 1
    assert "For Returning, we estimated both one uninterrupted spell and the sum" in methods
    assert re.search(r"For sex work, we assumed [^.]* nobody left and returned", methods)
    assert "1 year for Returning and 3 years for sex work" in methods


def test_a_failed_step_loses_no_other(study, command, fits, monkeypatch, tmp_path):
    path, run = study(QUICK, DURATION, PARTNERS, MODEL), Sampler.run

    def failing(self, jobs):
        if "gamma" in jobs:
            raise jagswrap.SamplingError("A worker died.")
        return run(self, jobs)

    with monkeypatch.context() as patch:
        patch.setattr(Sampler, "run", failing)
        failed = command("study", path, "--no-report", "--out", "out", status=1)
    fault = said(failed, "studies.at-line")
    assert (fault.line, fault.section, fault.words) == (3, "duration.sex-work", "A worker died.")
    assert "regular/adjusted" in jagswrap.load("out/partial.nc").posteriors
    fits.clear()
    command("study", path, "--no-report", "--out", "out")
    assert fits == ["duration"] and not (tmp_path / "out" / ".finished-steps").exists()


def test_users_text_stays_text(study, tmp_path):
    name = AWKWARD.replace("\\", "")
    heading = f"title = '{AWKWARD}'\nsource = '{AWKWARD}'\n"
    label = f"label = '{AWKWARD}'\n"
    path = study(heading, QUICK, PARTNERS.replace("regular", f"'{name}'"), label, MODEL)
    jagswrap.study(path).report(out := tmp_path / "out")
    row = [cell.text for cell in docx.Document(out / "parameters.docx").tables[0].rows[2].cells]
    assert row[0].startswith(f"{AWKWARD}: new partnerships") and row[-1] == AWKWARD
    assert set(pd.read_csv(out / "parameters.csv")["source"]) == {f"'{AWKWARD}"}
    assert "<i>" not in (out / "report.html").read_text(encoding="utf-8")
    for file in ("parameters.tex", "references.bib"):
        text = (out / file).read_text(encoding="utf-8")
        assert r"=50\% \& \$x\_" in text and r"\input{b}" not in text
    code = 'source("compartments.R"); cat(names(parameters)[1])'
    assert (
        subprocess.check_output(["Rscript", "-e", code], cwd=out, text=True)
        == f"{name}.partner_change_rate"
    )


def test_every_kind_of_step_and_the_file_for_stisim(study, tmp_path):
    others = (
        '[concurrency.overlap]\nrecords = "partnerships.csv"\nrespondents = "respondents.csv"\n'
        'window = "12 months"\nunit = "months"\nbootstrap = 40\n'
        '[pool.review]\nsurveys = "surveys.csv"\nfamily = "gamma"\n'
        '[duration.as-published]\ntable = "years.csv"\nmethod = "paper"\n'
    )
    path = study(QUICK, others, SURVIVAL, "fit = true\n", MODEL.replace("compartments", "stisim"))
    result = jagswrap.study(path)
    result.report(tmp_path / "out")
    table = result.tables["parameters"].set_index("parameter")["value"]
    assert {"overlap.point_prevalence", "as-published.duration"} < set(table.index)
    prevalence = result.summary().query("quantity == 'point_prevalence'").set_index("case")
    strict, by_dhs = prevalence["estimate"][["overlap/strict", "overlap/dhs-rule"]]
    assert table["overlap.point_prevalence"] == strict != by_dhs  # as in the step's headline
    mean = result.summary().query("case == 'review/pooled' and quantity == 'duration'")["estimate"]
    assert table["review.dur_sw.mean"] == mean.item()
    exec(
        code := (file := tmp_path / "out" / "stisim_network.py").read_text(),
        names := {"__file__": file},
    )
    casual = names["make_network"]().pars.casual_dur_pars["adult"][0][0]
    assert casual.value == pytest.approx(table["lengths.casual_dur_pars.mean"]), code


def test_a_draft_leaves_blank_only_what_the_user_knows(command, root, tmp_path):
    shutil.copy(root / "data" / "examples" / "report.pdf", tmp_path)
    command("study", "--draft", "report.pdf")
    text = (tmp_path / "study.toml").read_text(encoding="utf-8")
    steps = tomllib.loads(text)["partners"]
    assert list(steps) == ["new-clients", "regular-clients", "non-paying-partners"]
    assert {(one["recall"], one["duration"]) for one in steps.values()} == {("30 days", "")}
    numbers = lines_in(command("study", "study.toml", status=2))
    assert [text.splitlines()[at - 1][:13] for at in numbers] == ['duration = ""'] * 3
    filled = text.replace('duration = ""', 'duration = "4 months"')
    (tmp_path / "study.toml").write_text(filled, encoding="utf-8")
    done = command("study", "study.toml", "--iterations", 200, "--no-report", "--json")
    assert ("parameters/compartments", "years-selling-sex.exit_rate") in done.rows
    command("study", "--draft", "report.pdf")
    assert (tmp_path / "study.toml").read_text(encoding="utf-8") == filled
    with refused("api.draft-exists"):
        jagswrap.read_table("report.pdf").save("study.toml")


def test_the_paper_names_each_choice(study, tmp_path):
    sites = "Years,Port,Mine,Total\n0-2,90,20,110\n3-5,30,30,60\n6+,10,70,80\n"
    path = study(
        QUICK,
        'source = "A report"\n',
        DURATION.replace("years.csv", "sites.csv"),
        SURVIVAL + 'source = "Our cohort"\n',
        '[partners.regular]\ntable = "counts.csv"\ngroup = "Mine"\nrecall = "30 days"\n',
        'duration_from = "lengths"\n',
        MODEL + 'case = "gamma"\ntimescale = "1 year"\n',
    )
    path.with_name("sites.csv").write_text(sites)
    path.with_name("counts.csv").write_text(sites.replace("Years", "Clients"))
    result = jagswrap.study(path)
    used = said(result, "parameters.different-groups").used
    assert [(group, label) for group, label, _ in used] == [
        ("Total", "sex-work"),
        ("Mine", "regular"),
    ]
    sources = result.tables["parameters"].set_index("parameter")["source"]
    assert sources["sex-work.exit_rate"] == "A report (Total, gamma)"
    rate = sources["regular.partner_change_rate"]
    assert rate == "A report (Mine); partnership duration from Our cohort"
    result.report(tmp_path / "out", html=False)
    methods = (tmp_path / "out" / "methods.txt").read_text(encoding="utf-8")
    for words in ("the gamma fit alone", "a timescale of 1 year", 'the group "Mine"'):
        assert words in methods
