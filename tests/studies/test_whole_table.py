"""Assumed and derived parameters, conditions, and the draws that they share with fitted ones."""

import tomllib

import docx
import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import all_said, cautions, ids, refused, said
from scipy import integrate, stats

import jagswrap
from jagswrap.api import running
from jagswrap.api.result import findings_of
from jagswrap.core.names import STUDY
from jagswrap.report.answer import answer
from jagswrap.report.contents import headline_for

QUICK = "iterations = 300\nchains = 2\n"
DURATION = '[duration.sex-work]\ntable = "years.csv"\n'
PARTNERS = (
    '[partners.regular]\ntable = "clients.csv"\nrecall = "30 days"\nduration_from = "lasts"\n'
)
LASTS = '[assumed.lasts]\nrange = "2-12 months"\n'
A_AND_B = '[assumed.a]\nrange = "10-30%"\n[proportion.b]\nvalue = "25 of 100"\n'
MODEL = '[parameters]\ntarget = "compartments"\n'


def derived(name, formula, more=""):
    return f"[derived.{name}]\nformula = '{formula}'\n{more}\n"


@pytest.fixture
def run(tmp_path):
    jagswrap.examples(tmp_path)

    def run(*parts, **options):
        (tmp_path / "mine.toml").write_text("".join(parts), encoding="utf-8")
        result = jagswrap.study(tmp_path / "mine.toml", **options)
        result.rows = result.tables["parameters"].set_index("parameter")
        result.draws = result.tables["draws"]
        return result

    return run


def lines_in(error):
    return [one.values["line"] for one in all_said(error) if one.id == "studies.at-line"]


@pytest.mark.parametrize(
    ("keys", "limits", "unit", "family"),
    [
        ('range = "2-12 months"', (1 / 6, 1), "years", "gamma"),
        (
            'range = "6 months to 2 years"\ndistribution = "lognormal"',
            (0.5, 2),
            "years",
            "lognormal",
        ),
        ('range = [1, 3]\nunit = "per week"', (52.18, 156.54), "per year", "gamma"),
        ('range = "2–4 acts a month"', (24, 48), "per year", "gamma"),
        ('range = "10-30%"', (0.1, 0.3), "proportion", "beta"),
        ('range = "1-3% per year"', (0.01, 0.03), "per year", "gamma"),
        ('range = "0,5 to 0,9"\ndistribution = "beta"', (0.5, 0.9), "proportion", "beta"),
        ('range = "-2 to -1"\nunit = "log odds"', (-2, -1), "log odds", "normal"),
        ('range = "-2-2"\ndistribution = "uniform"', (-1.9, 1.9), "", "uniform"),
    ],
)
def test_a_range_is_the_interval_of_its_distribution_and_of_its_draws(
    run, keys, limits, unit, family
):
    result = run(f"[assumed.x]\n{keys}\n")
    row = result.rows.loc["x"]
    assert (row["lower"], row["upper"]) == pytest.approx(limits, rel=1e-3)
    assert (row["unit"], row["status"]) == (unit, "assumed")
    name, _, values = row["distribution"].rstrip(")").partition("(")
    first, second = (float(part.split()[1]) for part in values.split(", "))
    theirs = {
        "gamma": lambda: stats.gamma(first, scale=1 / second),
        "lognormal": lambda: stats.lognorm(second, scale=np.exp(first)),
        "beta": lambda: stats.beta(first, second),
        "normal": lambda: stats.norm(first, second),
        "uniform": lambda: stats.uniform(first, second - first),
    }[name]()
    assert name == family and theirs.ppf([0.025, 0.975]) == pytest.approx(limits, rel=2e-3)
    assert row["value"] == pytest.approx(theirs.median(), rel=2e-3, abs=1e-9)
    assert stats.kstest(result.draws["x"], theirs.cdf).statistic < 0.06


@pytest.mark.parametrize(
    ("keys", "id"),
    [
        ('source = "Nobody"', "assumed.range-needed"),
        ('value = 2\ndistribution = "gamma"', "assumed.range-needed"),
        ('range = "12-2 months"', "inputs.range-backwards"),
        ('range = "4 months"', "inputs.not-an-amount"),
        ('value = "2-12 months"', "inputs.not-an-amount"),
        ('value = "51% (41-60)"', "inputs.not-an-amount"),
        ('range = "1-2"\nunit = "per fortnight"', "inputs.unit-unclear"),
        ('range = "1-2"\nunit = "per 1000 per year"', "inputs.unit-unclear"),
        ('range = "0-2 years"', "assumed.outside-family"),
        ('range = "10-30"\nunit = "proportion"', "assumed.impossible"),
        ('range = "2-12 months"\nunit = "per year"', "inputs.two-units"),
        ('range = "2-12 months"\nvalue = "2 years"', "assumed.value-outside"),
    ],
)
def test_a_bad_assumption_is_refused(run, keys, id):
    with refused(id):
        run(f"[assumed.x]\n{keys}\n")


def test_a_formula_holds_in_every_draw_in_any_order_and_in_years(run):
    acts = '[mean.acts]\nvalue = "2 (SD 1.5)"\nn = 200\nunit = "per week"\n'
    result = run(
        derived("last", "max(total - 5, 10) ^ 0.5 + expit(logit(a)) - acts.sd / 1e3"),
        derived("total", "acts * lasts × (1 − b) + 50%"),
        *(A_AND_B, LASTS, acts),
    )
    draws = result.draws
    assert draws["acts"].mean() == pytest.approx(2 * 365.25 / 7, rel=0.01)
    total = draws["acts"] * draws["lasts"] * (1 - draws["b"]) + 0.5
    assert np.allclose(draws["total"], total)
    last = np.sqrt(np.maximum(total - 5, 10)) + draws["a"] - draws["acts.sd"] / 1000
    assert np.allclose(draws["last"], last)
    assert abs(np.corrcoef(draws["a"], draws["b"])[0, 1]) < 0.1
    assert (
        result.summary().set_index("case")["estimate"]["last/overall"]
        == result.rows["value"]["last"]
    )


def test_an_assumed_ratio_corrects_every_year_of_a_series(run):
    series = (
        '[proportion.reported]\nvalue = ["84.8%", "88.5%"]\nyear = [2011, 2014]\nn = [328, 781]\n'
    )
    ratio = '[assumed.truthful]\nrange = "0.6-0.95"\ndistribution = "beta"\nunit = "ratio"\n'
    result = run(
        series,
        ratio,
        derived("used", "reported * truthful"),
        derived("rise", "used[2014] / used[2011]"),
    )
    draws = result.draws
    for year in (2011, 2014):
        assert np.allclose(draws[f"used[{year}]"], draws[f"reported[{year}]"] * draws["truthful"])
    assert result.rows["unit"][["used[2011]", "rise"]].tolist() == ["proportion", "ratio"]


@pytest.mark.parametrize(
    ("formula", "id"),
    [
        ("a + c", "studies.unknown-name"),
        ("sex-work.duration * missing", "studies.unknown-name"),
        ("a[2011]", "studies.unknown-part"),
        ("x + 1", "studies.cycle"),
        ("a / 0", "derived.no-value"),
        ("a < b", "quantities.unreadable"),
        ("a b", "quantities.unreadable"),
        ("min(a)", "quantities.unreadable"),
        ('__import__("os").getcwd()', "quantities.unreadable"),
        ("(a)(b)", "quantities.unreadable"),
        ("9 ** 9 ** 9 ** 9", "derived.no-value"),
        ("a" + " + a" * 400, "quantities.too-long"),
    ],
)
def test_a_bad_formula_is_refused_at_its_line_before_any_fit(run, monkeypatch, formula, id):
    monkeypatch.setattr(running.Prepared, "sampled", None)
    with refused(id) as raised:
        run(A_AND_B, derived("x", formula), DURATION)
    assert lines_in(raised.value) == [6]


def test_a_longer_cycle_is_named_once(run):
    with refused("studies.cycle", cycle=["x", "y", "z"]) as raised:
        run(derived("x", "y"), derived("y", "2 * z"), derived("z", "x"))
    assert lines_in(raised.value) == [8]


def test_a_result_in_years_cannot_be_called_months(run):
    with refused("derived.other-unit"):
        run(LASTS, derived("x", "lasts", 'unit = "months"'))
    draws = run(LASTS, derived("x", "12 * lasts", 'unit = "months"'), derived("y", "x")).draws
    assert np.allclose(draws["y"], draws["lasts"]) and np.allclose(draws["x"], 12 * draws["lasts"])


def test_impossible_draws_are_counted_and_a_condition_removes_them(run):
    steps = A_AND_B + derived("x", "b - a") + derived("y", "2 * (a + b)")
    result = run(steps)
    counts = [one.values for one in all_said(result) if one.id == "studies.impossible-draws"]
    assert counts[0]["below"] == (result.draws["x"] < 0).sum() > 0
    assert counts[1]["above"] == (result.draws["y"] > 1).sum() > 0
    assert not cautions(run(steps, '[parameters]\nrequire = ["0 <= x", "y <= 1"]'))


@pytest.mark.parametrize("gap", [0, 0.1])
def test_conditions_give_the_conditional_distribution(run, gap):
    result = run(A_AND_B, LASTS, f'[parameters]\nrequire = ["b + {gap} < a"]')
    first, second = result.tables["a/quantities"].loc[0, ["first", "second"]]
    a, b = stats.beta(first, second), stats.beta(25.5, 75.5)

    def below(limit):
        return integrate.quad(lambda x: a.pdf(x) * b.cdf(x - gap), 0, limit)[0]

    draws, row = result.draws, result.rows.loc["a"]
    assert len(draws) == draws["a"].nunique() == 1000 and (draws["b"] + gap < draws["a"]).all()
    assert result.settings["kept"] == pytest.approx(below(1), rel=0.08)
    levels = [below(row[name]) / below(1) for name in ("lower", "value", "upper")]
    assert levels == pytest.approx([0.025, 0.5, 0.975], abs=0.03)
    assert result.rows.loc["lasts", ["lower", "upper"]].tolist() == pytest.approx([1 / 6, 1])
    findings, mark = findings_of(result), "a" if below(1) < 0.05 else ""
    shown = answer(headline_for(findings), findings.cautions, STUDY)
    marks = dict(zip(shown.table["Parameter"], shown.marks, strict=True))
    assert marks == {"A": mark, "B": mark, "Lasts": ""}


def test_a_condition_in_the_wrong_unit_gets_a_caution(run):
    assert cautions(run(LASTS, '[parameters]\nrequire = "lasts < 6"')) == ["studies.idle-condition"]


def test_conditions_that_cannot_be_met_are_refused_at_their_line(run):
    for conditions, id in (
        ('["a < b", "b < a"]', "studies.too-few-kept"),
        ('"a = b"', "quantities.unreadable"),
        ('"a + b"', "quantities.not-a-condition"),
    ):
        with refused(id) as raised:
            run(A_AND_B, f"[parameters]\nrequire = {conditions}")
        assert lines_in(raised.value) == [6]


@pytest.mark.parametrize("method", ["calibrated", "paper"])
def test_partners_share_the_draws_of_an_assumed_duration(run, method):
    result = run(QUICK, PARTNERS, f'method = "{method}"\n', LASTS, MODEL, 'require = "lasts < 0.5"')
    draws, own = result.draws, result.posteriors["regular/adjusted"]
    rate, current = draws["regular.partner_change_rate"], draws["regular.current_partners"]
    assert np.allclose(current / rate, draws["lasts"]) and draws["lasts"].max() < 0.5
    reported = own["rate"] * 30 / 30.4375 + own["current"]
    assert (rate * 30 / 365.25 + current).median() == pytest.approx(
        float(reported.median()), rel=0.03
    )
    months = (own["current"] / own["rate"]).quantile([0.025, 0.975])
    assert months.to_numpy() == pytest.approx([2, 12], rel=0.2)
    assert "partners.duration-assumed" not in ids(result)


def test_a_step_that_no_model_takes_shares_them_too(run):
    draws = run(QUICK, PARTNERS, LASTS, derived("x", "regular.current / regular.rate")).draws
    assert np.allclose(draws["x"], draws["lasts"])


def test_the_group_share_and_formulas_have_the_models_own_draws(run):
    share = derived("share", "a / 10") + A_AND_B
    formulas = derived("x", "1 / sex-work.exit_rate") + derived("y", "sex-work.duration")
    result = run(
        QUICK, DURATION, share, formulas, MODEL, 'group_share = "share"\nrequire = "x > 4"'
    )
    draws = result.draws
    entry = draws["sex-work.exit_rate"] * draws["share"] / (1 - draws["share"])
    assert np.allclose(draws["sex-work.entry_rate"], entry)
    assert np.allclose(draws["x"], draws["y"]) and np.allclose(
        draws["x"], draws["sex-work.years_in_group"]
    )
    assert result.rows["lower"]["sex-work.years_in_group"] > 4
    estimates = result.summary().set_index("quantity")
    assert estimates["lower"]["sex-work.years_in_group"] == result.rows["lower"]["x"]
    findings = findings_of(result)
    shown = answer(headline_for(findings), findings.cautions, STUDY)
    marks = dict(zip(shown.table["Parameter"], shown.marks, strict=True))
    assert marks["X"] == marks["Sex work: exit rate"] != "" == marks["Share"]


def test_an_input_to_the_model_cannot_use_what_it_is_given(run):
    with refused("studies.unknown-part", is_input=True):
        run(QUICK, DURATION, derived("s", "sex-work.entry_rate"), MODEL, 'group_share = "s"')


def test_a_formula_may_use_an_estimate_that_has_only_an_interval(run):
    records = '[survival.lengths]\nrecords = "partnerships.csv"\nwindow = "12 months"\n'
    records += 'unit = "months"\nbootstrap = 100\n'
    result = run(records, derived("x", "2 * lengths.restricted_mean"))
    doubled = result.rows.loc["lengths.restricted_mean", ["lower", "upper"]] * 2 / 12
    assert result.rows.loc["x", ["lower", "upper"]].tolist() == pytest.approx(
        doubled.tolist(), rel=0.03
    )
    assert said(result, "studies.drawn-from-interval").names == ["lengths.restricted_mean"]


def test_an_edited_assumption_refits_nothing_and_redraws_no_figure(run, tmp_path, monkeypatch):
    out, steps = tmp_path / "out", (QUICK, DURATION, derived("x", "a * sex-work.duration"))
    first = run(*steps, A_AND_B, cache=out)
    first.report(out)
    monkeypatch.setattr("jagswrap.analyses.duration.fit.prepare", None)
    monkeypatch.setattr("jagswrap.report.canvas.render", None)
    second = run(*steps, A_AND_B.replace("10-30%", "40-60%"), cache=out)
    second.report(out)
    assert second.rows["value"]["x"] > 2 * first.rows["value"]["x"]
    assert second.draws["b"].equals(first.draws["b"]) and (out / "step-sex-work.pdf").exists()
    assert jagswrap.load(out).summary().equals(second.summary())


def test_only_data_are_cited_to_the_survey(run):
    sources = run('source = "Baral et al."\n', A_AND_B, derived("x", "a + b")).rows["source"]
    assert sources.to_dict() == {"a": "", "b": "Baral et al.; among 100 respondents", "x": "a + b"}


def test_the_second_sample_has_the_published_table(survey_data, tmp_path):
    jagswrap.examples(tmp_path)
    result = jagswrap.study(tmp_path / "eswatini.toml", iterations=500)
    rows, draws = result.tables["parameters"].set_index("parameter"), result.tables["draws"]
    published = pd.read_csv(survey_data / "eswatini_parameters.csv", index_col="name")
    assert rows["status"]["years_selling"] == "estimated" and len(published) == 41
    steps = tomllib.loads((tmp_path / "eswatini.toml").read_text(encoding="utf-8"))["assumed"]
    for name, theirs in published.drop("years_selling").iterrows():
        ours, limits = rows.loc[name], [theirs["lower"], theirs["upper"]]
        assert [ours["lower"], ours["upper"]] == pytest.approx(limits, rel=0.006)
        assert ours["value"] == pytest.approx(theirs["mean"]) and ours["unit"] == theirs["unit"]
        assert (
            ours["distribution"].startswith(theirs["distribution"]) and ours["status"] == "assumed"
        )
        assert draws[name].between(*limits).mean() == pytest.approx(0.95, abs=0.025)
        assert ("no data" in steps[name]["note"]) == (theirs["basis"] == "assumed")
    for name, expected in {
        "medium_women": [0.146, 0.061, 0.252],
        "clients": [0.174, 0.038, 0.637],
    }.items():
        assert rows.loc[name, ["value", "lower", "upper"]].tolist() == pytest.approx(
            expected, rel=0.04
        )
    result.report(out := tmp_path / "out", html=False)
    assert len(docx.Document(out / "parameters.docx").tables[0].rows) == 1 + 7 + 43 + 3
    assert rscript("-e", 'source("compartments.R"); cat(parameters$main_years)', cwd=out) == "16.5"


def test_the_draft_for_a_dhs_recode_runs_as_it_is_and_feeds_stisim(survey_data, command, tmp_path):
    command("study", "--draft", survey_data / "ZZMR61FL.DTA")
    text = (path := tmp_path / "study.toml").read_text(encoding="utf-8")
    text = text.replace('"compartments"', '"stisim"').replace(
        "hiatus", "fit = true\nbootstrap = 20\nhiatus"
    )
    for key in ("condom_data", "acts", "age_diff_pars", "client_shares"):
        text = text.replace(f"# {key} =", f"{key} =")
    path.write_text(text, encoding="utf-8")
    result = jagswrap.study(path)
    values = result.tables["parameters"].set_index("parameter")["value"]
    expected = {
        "two_or_more": 0.2623,
        "condom_main": 0.0342,
        "condom_other": 0.1986,
        "paid": 0.0374,
    }
    assert values[list(expected)].to_dict() == pytest.approx(expected, abs=5e-5)
    assert values["age_gap_other"] < 5.71 < values["age_gap_main"] and 17 < values["first_sex"] < 19
    assert {"condom_data", "acts", "age_diff_pars", "client_shares", "debut_m"} <= set(
        result.to_stisim()
    )


def test_the_draft_has_only_what_the_file_supports(survey_data, tmp_path):
    jagswrap.read_table(survey_data / "dhs_model_women.csv").save(path := tmp_path / "study.toml")
    steps = tomllib.loads(path.read_text(encoding="utf-8"))
    assert list(steps["proportion"]) == ["two_or_more"] and list(steps["mean"]) == [
        "partners",
        "first_sex",
    ]
