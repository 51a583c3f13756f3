"""--where, --degree and --design-effect, against R's survey package."""

import numpy as np
import pandas as pd
import pytest
from examples import rscript
from messages import cautions, refused
from scipy.special import ndtri

import jagswrap

WHERE = "age >= 30 & psu != 3"  # it leaves a whole sampling unit empty
DESIGN = {"weight": "weight", "strata": "stratum", "psu": "psu"}
MONTHS = {"window": "12 months", "unit": "months"}
QUICK = {"recall": "12 months", "duration": "4 months", "chains": 1, "iterations": 200}
SURVEY = f"""
suppressMessages(library(survey)); d <- read.csv(commandArgs(TRUE)[1])
d$entry <- pmax(0, d$first_sex_1 - 12) - 1e-4; d$exit <- round(d$first_sex_1 - d$last_sex_1, 5)
d$overlap <- as.numeric(!is.na(d$first_sex_2)); d$count <- d$ongoing_1 + d$overlap
design <- svydesign(~psu, strata = ~stratum, weights = ~weight, data = d, nest = TRUE)
part <- subset(design, {WHERE})
cox <- svycoxph(Surv(entry, exit, 1 - ongoing_1) ~ urban, part)
for (fit in list(svymean(~answer, part), svymean(~overlap, part), svymean(~count, part), cox))
  cat(format(c(coef(fit), SE(fit)), digits = 12), "\\n")
"""


@pytest.fixture(scope="module")
def people():
    random, n = np.random.default_rng(1), 1200
    psu = random.integers(0, 12, n)
    last = random.uniform(0, 5, n).round(2)
    first = last + 0.1 + random.exponential(15, n).round(2)
    second = np.where(random.random(n) < 0.1 + 0.02 * psu, 1.0, np.nan)
    columns = {
        "id": np.arange(n),
        "psu": psu,
        "stratum": psu // 3,
        "age": random.integers(15, 50, n),
    }
    columns |= {"weight": random.uniform(1, 3, n), "urban": random.integers(0, 2, n)}
    columns |= {"answer": random.poisson(1 + psu / 6), "ongoing_1": random.integers(0, 2, n)}
    columns |= {"first_sex_1": first, "last_sex_1": last, "ongoing_2": second}
    return pd.DataFrame(
        columns | {"first_sex_2": (100 + 6 * psu) * second, "last_sex_2": 0 * second}
    )


@pytest.fixture(scope="module")
def from_r(people, tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey")
    people.to_csv(folder / "people.csv", index=False)
    (folder / "s.R").write_text(SURVEY)
    figures = np.array(rscript(folder / "s.R", folder / "people.csv").split(), dtype=float)
    return dict(zip(("answer", "overlap", "degree", "cox"), figures.reshape(4, 2), strict=True))


def row(result, case, quantity):
    return result.summary().set_index(["case", "quantity"]).loc[(case, quantity)]


def error(estimate):
    return (estimate["upper"] - estimate["lower"]) / 2 / ndtri(0.975)


def test_the_mean_of_answers(people, from_r):
    result = jagswrap.fit_partners(people, column="answer", where=WHERE, **DESIGN, **QUICK)
    mean = row(result, "records", "mean")
    assert [mean["estimate"], error(mean)] == pytest.approx(from_r["answer"], rel=1e-8)
    by_hand = jagswrap.fit_partners(people.query(WHERE), column="answer", **DESIGN, **QUICK)
    assert error(row(by_hand, "records", "mean")) != pytest.approx(error(mean), rel=0.01)


def test_cox(people, from_r):
    first_only = people.filter(regex="[^2]$").rename(columns=lambda name: name.removesuffix("_1"))
    result = jagswrap.fit_survival(
        first_only, where=WHERE, cox="urban", bootstrap=0, **DESIGN, **MONTHS
    )
    cox = result.tables["cox"].iloc[0]
    assert [cox["coefficient"], cox["robust_se"]] == pytest.approx(from_r["cox"], rel=1e-5)


def test_the_bootstrap(people, from_r):
    options = {"where": WHERE, **DESIGN, **MONTHS}
    network = jagswrap.fit_survival(people, respondents=people, **options)
    degrees = network.tables["bootstrap-network"]["mean_degree"]
    assert row(network, "network", "mean_degree")["estimate"] == pytest.approx(from_r["degree"][0])
    assert degrees.std() == pytest.approx(from_r["degree"][1], rel=0.08)
    overlap = row(jagswrap.measure_concurrency(people, **options), "strict", "any")
    assert overlap["estimate"] == pytest.approx(from_r["overlap"][0])
    assert error(overlap) == pytest.approx(from_r["overlap"][1], rel=0.15)


def test_where_selects_people_and_not_partnerships(cases):
    with refused("people.partly-selected"):
        jagswrap.fit_survival(cases / "records/plain.csv", where="ongoing == 1", **MONTHS)


def test_degree_and_design_effect(people):
    frame = people.assign(contacts=1 + people["psu"])
    plain, wider = (
        jagswrap.measure_concurrency(frame, degree="contacts", design_effect=effect, **MONTHS)
        for effect in (None, 3)
    )
    weights, overlaps = 1 / frame["contacts"], frame["first_sex_2"].notna()
    mean = np.average(overlaps, weights=weights)
    linearised = np.sqrt(((weights * (overlaps - mean)) ** 2).sum()) / weights.sum()
    assert row(wider, "strict", "any")["estimate"] == pytest.approx(mean)
    errors = [error(row(result, "strict", "any")) for result in (plain, wider)]
    assert errors == pytest.approx([linearised, np.sqrt(3) * linearised], rel=0.08)
    assert cautions(plain)[0] == "records.chains-ignored" and wider.warnings == []
    with refused("records.too-few-units"):
        jagswrap.measure_concurrency(frame, design_effect=4, **DESIGN, **MONTHS)
