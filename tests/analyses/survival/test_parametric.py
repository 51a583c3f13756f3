import json

import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import cautions
from scipy.special import gamma

import jagswrap
from benchmarks.simulated_partnerships import example, in_calendar_months, partnerships
from jagswrap.analyses.survival import parametric

LENGTHS = {
    "exponential": (lambda r, n: r.exponential(6, n), {"mean": 6, "rate": 1 / 6}),
    "weibull": (lambda r, n: 5 * r.weibull(0.7, n), {"shape": 0.7, "mean": 5 * gamma(1 + 1 / 0.7)}),
    "lognormal": (lambda r, n: r.lognormal(1.5, 1.1, n), {"meanlog": 1.5, "sdlog": 1.1}),
}
IN_R = """
d <- read.csv(commandArgs(TRUE)[1]); d <- d[d$single == 0, ]
t <- d$first_sex - d$last_sex; entry <- pmax(d$first_sex - 12, 0)
fit <- function(density, cdf, natural) {
  cost <- function(p) {
    p <- natural(p); left <- function(x) cdf(x, p[1], p[2], lower.tail = FALSE, log.p = TRUE)
    -sum(d$w * (ifelse(d$ongoing == 1, left(t), density(t, p[1], p[2], log = TRUE)) - left(entry)))
  }
  natural(optim(c(0, 0), cost, control = list(reltol = 1e-14))$par)
}
cat("[", paste(c(sum(d$w * (1 - d$ongoing)) / sum(d$w * (t - entry)), fit(dweibull, pweibull, exp),
                 fit(dlnorm, plnorm, function(p) c(p[1], exp(p[2])))), collapse = ","), "]")
"""


def fit(frame, **options):
    options = {"window": "12 months", "unit": "months", "fit": True, "bootstrap": 200} | options
    return jagswrap.fit_survival(frame, **options)


def rows(result):
    return result.summary().set_index(["case", "quantity"]).sort_index()


def assert_recovers(result, case, truths):
    for quantity, truth in truths.items():
        row = rows(result).loc[case, quantity]
        assert abs(row["estimate"] - truth) < 3 * (row["upper"] - row["lower"]) / 3.92, quantity
        assert row["upper"] - row["lower"] < max(0.4 * truth, 0.1)


def test_fits_agree_with_r(tmp_path, write):
    random = np.random.default_rng(1)
    frame = partnerships(1500, 0.08, LENGTHS["lognormal"][0], random, 0.2)
    frame["w"] = random.uniform(0.5, 3, 1500)[frame["id"]]
    frame.to_csv(tmp_path / "records.csv", index=False)
    theirs = json.loads(rscript(write("fit.R", IN_R), tmp_path / "records.csv"))
    ours = rows(fit(frame, weight="w", bootstrap=0))["estimate"]
    names = [
        "exponential rate",
        "weibull shape",
        "weibull scale",
        "lognormal meanlog",
        "lognormal sdlog",
    ]
    assert [ours[*name.split()] for name in names] == pytest.approx(theirs, rel=1e-4)


@pytest.mark.parametrize("family", LENGTHS)
@pytest.mark.parametrize("asked", [True, False])
def test_recovers_a_truth_from_calendar_months(family, asked):
    random, (lengths, truths) = np.random.default_rng(2), LENGTHS[family]
    frame = in_calendar_months(partnerships(8000, 0.08, lengths, random, 0.3), random)
    result = fit(frame if asked else frame.drop(columns="single"))
    assert_recovers(result, family, truths | {"single_share": 0.3})
    assert result.tables["distributions"].set_index("case").loc[family, "aic_gap"] < 6


def test_recovers_a_truth_from_completed_units():
    def spoken(months):
        if months >= 12:
            return f"{months // 12:.0f} years ago"
        return (
            f"{months // 1:.0f} months ago"
            if months >= 1
            else f"{months * 30.4375 // 1:.0f} days ago"
        )

    frame = partnerships(8000, 0.04, lambda r, n: 14 * r.weibull(1.3, n), np.random.default_rng(3))
    frame[["first_sex", "last_sex"]] = frame[["first_sex", "last_sex"]].map(spoken)
    assert_recovers(fit(frame, unit=None), "weibull", {"shape": 1.3, "scale": 14})


def test_one_step_intervals_have_the_spread_of_repeated_surveys(monkeypatch):
    monkeypatch.setattr(parametric, "FAMILIES", ["weibull"])
    random = np.random.default_rng(4)
    frames = (partnerships(600, 0.08, LENGTHS["weibull"][0], random, 0.2) for _ in range(40))
    shapes = pd.DataFrame(
        rows(fit(in_calendar_months(f, random))).loc["weibull", "shape"] for f in frames
    )
    error = (shapes["upper"] - shapes["lower"]).mean() / 3.92
    assert error == pytest.approx(shapes["estimate"].std(), rel=0.3)


def test_too_few_ends_give_a_warning_and_no_fit():
    frame = partnerships(10, 0.05, LENGTHS["exponential"][0], np.random.default_rng(5))
    result = fit(frame)
    assert "survival.too-few-ended" in cautions(result)
    assert "weibull" not in set(result.summary()["case"])


def test_network_recovers_a_truth_for_people_and_for_kinds():
    random = np.random.default_rng(6)
    frame = in_calendar_months(
        partnerships(9000, 0.1, LENGTHS["exponential"][0], random, 0.25), random
    )
    frame["kind"] = random.choice(["a", "b"], len(frame))
    people = pd.DataFrame({"id": range(9000), "sex": ["F", "M", "M"] * 3000})
    degree = 0.1 * 0.75 * 6
    truths = {"mean_degree": degree, "ongoing_age": 6, "single_rate": 0.3}
    truths["two_or_more"] = 1 - np.exp(-degree) * (1 + degree)
    by_sex, by_kind = (fit(frame, fit=False, respondents=people, by=by) for by in ("sex", "kind"))
    assert_recovers(by_sex, "network", truths)
    assert_recovers(by_sex, "F/network", truths)
    assert_recovers(by_kind, "a/network", {"mean_degree": degree / 2, "ongoing_age": 6})


def test_network_by_hand_with_the_respondents_weights():
    records = pd.DataFrame(
        [(1, 30.5, 0, 1), (1, 2.5, 0, 1), (2, 10.5, 1, 1), (2, 4.5, 4.5, 0)],
        columns=["id", "first_sex", "last_sex", "ongoing"],
    )
    people = pd.DataFrame({"id": [1, 2, 3], "w": [1, 2, 5]})
    network = rows(fit(records, fit=False, respondents=people, weight="w")).loc[
        "network", "estimate"
    ]
    expected = {
        "mean_degree": 4 / 8,
        "ongoing_age": 54 / 4,
        "two_or_more": 1 / 8,
        "single_rate": 2 / 8,
        "new_partner_rate": (1 + 2 + 2) / 8,
        "no_partner": 5 / 8,
        "two_or_more_in_year": (1 + 2) / 8,
    }
    assert network.to_dict() == pytest.approx(expected)


def test_groups_may_cross_the_two_files_and_zero_weights_leave():
    records, people = example()
    people["w"] = 1.0 * (people["sex"] == "F")
    crossed = rows(fit(records, fit=False, respondents=people, weight="w", by="sex,kind"))
    women = people.query("w > 0")
    theirs = records[records["id"].isin(women["id"])]
    alone = rows(fit(theirs, fit=False, respondents=women, by="kind"))
    for case in ("network", "adjusted"):
        ours, expected = crossed.loc[f"F, stable/{case}"], alone.loc[f"stable/{case}"]
        assert ours["estimate"].tolist() == pytest.approx(
            expected["estimate"].tolist(), nan_ok=True
        )
