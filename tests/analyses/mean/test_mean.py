"""Means and SDs, against SciPy, R's survey and simulated answers whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from messages import cautions, refused
from scipy import stats

import jagswrap

ACTS = {
    "exponential": lambda random, n: random.exponential(50, n),
    "gamma": lambda random, n: random.gamma(0.5, 90, n),
    "lognormal": lambda random, n: random.lognormal(3.4, 1, n),
    "peaked": lambda random, n: random.gamma(4, 15, n),
}


def figures(result, quantity="mean", case="overall"):
    rows = result.summary().set_index(["case", "quantity"])
    return rows.loc[(case, quantity), ["estimate", "lower", "upper"]].tolist()


@pytest.mark.parametrize(
    ("value", "more"),
    [
        ("5.7 (SD 5.9)", {"n": 30}),
        ("M = 5.7, SD = 5.9", {"n": 30}),
        ("5.7 ± 5.9", {"n": 30}),
        ("5.7 (5.9), n = 30", {}),
        ("mean 5,7 (SD = 5,9; n = 30)", {}),
        ("5.7 years (SD 5.9)", {"n": 60, "design_effect": 2}),
        (5.7, {"sd": 5.9, "n": 30}),
    ],
)
def test_a_printed_mean_has_students_interval(value, more):
    result = jagswrap.mean(value=value, **more)
    assert figures(result) == pytest.approx([5.7, *stats.t.interval(0.95, 29, 5.7, 5.9 / 30**0.5)])
    limits = 5.9 * np.sqrt(29 / stats.chi2(29).ppf([0.975, 0.025]))
    assert figures(result, "sd") == pytest.approx([5.9, *limits])


def test_standard_errors_intervals_and_signs():
    assert figures(jagswrap.mean("-2.5 (SE 0.5)")) == pytest.approx([-2.5, -3.48, -1.52], abs=1e-3)
    assert figures(jagswrap.mean("-2.5 (95% CI -3.5 to -1.5)")) == [-2.5, -3.5, -1.5]
    assert figures(jagswrap.mean("5.7 (95% CI 5.2-6.2)")) == [5.7, 5.2, 6.2]
    assert cautions(jagswrap.mean("5.7 ± 0.3", n=400)) == ["mean.taken-as"]
    assert jagswrap.mean("2.5 (SD 2) per week", n=90).summary()["unit"][0] == "per week"


@pytest.mark.parametrize(
    ("value", "more", "id"),
    [
        ("3 (IQR 1-5)", {"n": 50}, "mean.unreadable"),
        ("5.7", {"n": 50}, "mean.spread-needed"),
        ("5.7 (SD 5.9)", {}, "mean.spread-needed"),
        ("5.7 (SD 0)", {"n": 50}, "mean.no-spread"),
        ("5.7 (95% CI 6 to 7)", {}, "mean.outside-interval"),
        ("5.7 months (SD 2)", {"n": 50, "unit": "years"}, "mean.other-unit"),
        ("5.7 (SD 2)", {"n": 50, "unit": "per 100 person-years"}, "inputs.unit-unclear"),
    ],
)
def test_refusals(value, more, id):
    with refused(id):
        jagswrap.mean(value=value, **more)


def test_a_table_of_exact_counts_gives_the_samples_own_mean_and_sd():
    counts = {"0": 40, "1": 110, "2": 70, "3": 25}
    answers = np.repeat(range(4), list(counts.values()))
    result = jagswrap.mean(counts)
    assert figures(result)[0] == pytest.approx(answers.mean())
    assert figures(result, "sd")[0] == pytest.approx(answers.std(ddof=1))
    assert figures(result)[2] - answers.mean() == pytest.approx(1.96 * stats.sem(answers), rel=0.01)


def test_ages_under_20_do_not_start_at_0(write):
    ages = np.floor(np.random.default_rng(1).gamma(20, 1.3, 5000))
    counts = np.histogram(ages, [0, 20, 25, 30, 35, 200])[0]
    rows = zip(["<20", "20-24", "25-29", "30-34", "35+"], counts, strict=True)
    path = write("ages.csv", "Age (years),n\n" + "".join(f"{a},{n}\n" for a, n in rows))
    result = jagswrap.mean(path)
    assert figures(result)[1] < ages.mean() < figures(result)[2]
    assert figures(result, "sd")[0] == pytest.approx(ages.std(), rel=0.15)


def test_a_tables_recall_period_is_its_unit_and_its_own_mean_is_used(write):
    text = "Sex acts in the past week,n\n0,40\n1-2,110\n3+,50\nMean (SD),2.1 (1.9)\n"
    result = jagswrap.mean(write("acts.csv", text))
    assert (figures(result)[0], figures(result, "sd")[0]) == (2.1, 1.9)
    assert result.summary()["unit"][0] == "per 7 days"


@pytest.mark.parametrize("shape", ACTS)
@pytest.mark.parametrize("form", ["records", "table"])
def test_the_interval_holds_the_mean_beyond_a_top_code(shape, form):
    random = np.random.default_rng(1)
    truth, covered, errors = np.round(ACTS[shape](random, 2_000_000)).mean(), [], []
    for _ in range(20):
        answers = np.minimum(np.round(ACTS[shape](random, 800)), 95)
        if form == "records":
            result = jagswrap.mean(pd.DataFrame({"acts": answers}), column="acts", top_code=95)
        else:
            counts = np.histogram(answers, [0, 10, 25, 50, 95, 96])[0].tolist()
            result = jagswrap.mean(
                dict(zip(["0-9", "10-24", "25-49", "50-94", "95+"], counts, strict=True))
            )
        estimate, lower, upper = figures(result)
        covered.append(lower < truth < upper)
        errors.append([estimate / truth - 1, figures(result, case="as-recorded")[0] / truth - 1])
    ours, recorded = np.mean(errors, axis=0)
    assert np.mean(covered) >= 0.85 and abs(ours) < 0.1 and recorded < ours
    assert cautions(result) == ["mean.open-top"]


def test_a_top_code_that_is_not_declared_gets_a_caution():
    answers = np.round(ACTS["exponential"](np.random.default_rng(1), 800))
    capped, spike = answers.clip(max=95), ["mean.spike-at-top"]
    for values, expected in ((answers, []), (capped, spike), ([*capped, 98, 99, 99], spike)):
        said = cautions(jagswrap.mean(pd.DataFrame({"acts": values}), column="acts"))
        assert [one for one in said if one.startswith("mean.")] == expected


def test_text_top_codes_decimals_and_negative_answers():
    records = pd.DataFrame(
        {"gap": [-3, -0.5, 2, 4.5, 7, 2], "n": ["1", "2", "3", "4", "5 or more", "1"]}
    )
    assert figures(jagswrap.mean(records, column="gap"))[0] == pytest.approx(2)
    result = jagswrap.mean(records, column="n")
    assert figures(result)[0] > figures(result, case="as-recorded")[0] == pytest.approx(16 / 6)


def test_the_dhs_model_recode_gives_the_figures_of_rs_survey(survey_data):
    file, men = survey_data / "ZZMR61FL.DTA", {"preset": "dhs", "where": "age <= 49"}
    gap = jagswrap.mean(file, column="age", minus="v834a", unit="years", **men)
    assert figures(gap) == pytest.approx([5.71, 5.23, 6.20], abs=0.005)
    assert figures(gap, "sd")[0] == pytest.approx(5.87, abs=0.005)
    acts = jagswrap.mean(file, column="mv853a", unit="per year", **men)
    assert figures(acts, case="as-recorded") == pytest.approx([36.5, 32.7, 40.2], abs=0.05)
    assert figures(acts)[0] > 40.2 and "mean.open-top" in cautions(acts)
