"""methods.txt says what was done in a run, and nothing that was not."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import jagswrap
from jagswrap.analyses.pool import analysis
from jagswrap.methods.calibrated import observed
from jagswrap.report.contents import page_for
from jagswrap.report.methods.references import REFERENCES

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

ROOT = Path(__file__).parent.parent.parent
EXAMPLES = ROOT / "data" / "examples"
YEARS, CLIENTS, RECORDS = (
    EXAMPLES / f"{name}.csv" for name in ("years", "clients", "partnerships")
)
BRIEF = {"chains": 1, "iterations": 30, "adapt": 20}
CALIBRATED = {"method": "calibrated", **BRIEF}


def check(result, said=(), unsaid=()):
    """Also insists on all that makes the text fit for a paper."""
    section = page_for(result._findings).methods
    end = section.text.index("References")
    text, references = "\n\n".join(section.text[:end]), section.text[end + 1 :]
    assert re.search(r"with jagswrap \d", text[:4000])
    assert not re.findall(r"--\w|`|\w_\w|\.csv|\w/\w|two-kinds|\bnan\b|None|  |\.\.", text)
    cited = set(re.findall(r"([A-Z]\w+)(?: et al\.| and [\w']+)? \(?((?:19|20)\d\d)\)", text))
    assert cited == {re.match(r"(\w+) .*?\((\d{4})\)", full).groups() for full in references}
    assert references and set(references) <= {work.full for work in REFERENCES}
    assert [phrase for phrase in said if phrase not in text] == []
    assert [phrase for phrase in unsaid if phrase in text] == []


@pytest.mark.parametrize(
    "path",
    [p for p in (ROOT / "tests/saved").glob("*.nc") if not re.search("run|parameters", p.name)],
    ids=lambda path: path.stem,
)
def test_every_saved_format_has_methods(path):
    check(jagswrap.load(path))


def test_todays_priors_are_not_claimed_for_an_earlier_model():
    result = jagswrap.load(ROOT / "tests/saved/format-2-calibrated.nc")
    check(result, ["priors of an earlier version"], ["mean 0.35"])


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        (
            {},
            [
                "We assumed a steady state",
                "from the moment of entry",
                "3–5 lay at 3 years.",
                "data-dependent",
                "(5.08 years)",  # .383 × 1.5 + .321 × 4.5 + .202 × 8.5 + .094 × 1.3 × 11
                "for the two-component mixture",
                "had no weight of its own",
                "1 chain of 30 iterations",
                "does not meet the recommended limits",
                "pyjags 2",
                "arviz-stats",
            ],
            ["summaries", "published median", "ever stopped", "delay", "grew", "individual"],
        ),
        (
            {"growth": "-3%", "delay": "6m", "edges": "rounded"},
            ["fell by 3% a year", "6 months after entry", "lay at 2.5 years.", "no weight either"],
            ["We assumed a steady state", "for the two-component mixture"],
        ),
        (
            {"delay": "gradual", "mean": "5.2", "sd": "4.5", "edges": "unknown"},
            ["15% of that value", "no weight either", "mean (5.2 years)", "equal weight to fits"],
            ["quantile", "lay at"],
        ),
        (
            {"stopped": 0.45, "stopped_n": 328, "gap": ("6m", "3y"), "delay": "1m"},
            ["45%, with a sample size of 328", "log-uniform prior from 0.5 to 3 years"],
            ["no weight either", "assumed to have one uninterrupted spell"],
        ),
    ],
)
def test_calibrated_duration(options, said, unsaid):
    check(jagswrap.fit_duration(YEARS, **options, **CALIBRATED), said, unsaid)


def test_summaries_alone():
    result = jagswrap.fit_duration(median=4, quartiles=(2, 8), n=328, design_effect=2, **CALIBRATED)
    said = ["median (4 years)", "164, after dividing", f"correlation were {observed.CORRELATION}"]
    check(result, said, ["multinomial", "categories"])


@pytest.mark.parametrize(("median", "used"), [(4, True), (20, False)])
def test_a_printed_summary_is_mentioned_only_if_it_was_used(write, median, used):
    table = write("t.csv", f"Years,n\n0-2,38\n3-5,32\n6-10,20\n11+,10\nMedian,{median}\n")
    result = jagswrap.fit_duration(table, **CALIBRATED)
    assert result.to_dict()["tables"][0]["summaries"]["median"] == median
    phrases = [f"published median ({median} years)", "likelihood of the summaries"]
    check(result, *((phrases, []) if used else ([], phrases)))
    check(jagswrap.fit_duration(table, stage="sampling", **BRIEF), unsaid=["median"])


def test_individual_answers():
    random = np.random.default_rng(1)
    answers = pd.DataFrame({"n": random.poisson(2, 200), "w": 1.5, "sex": ["F", "M"] * 100})
    result = jagswrap.fit_partners(
        answers, column="n", weight="w", by="sex", recall="1y", duration="2-6m", **CALIBRATED
    )
    said = ["individual answers", "survey's weights", "Each of 2 groups", "2 months to 6 months"]
    check(result, [*said, "0.45 plus", "Gelfand"], ["published", "latent respondents"])


def test_the_papers_method():
    result = jagswrap.fit_duration(YEARS, stopped="45%", max_duration=20, max_stops=3, **BRIEF)
    said = [
        "from 0 to 20 years",
        "interruptions had a uniform prior from 0 to 3",
        "lay at 2 years.",
    ]
    check(result, [*said, "posterior means"], ["model average", "crude"])
    result = jagswrap.fit_duration(YEARS, stopped="45%", stage="censoring", median=4, **BRIEF)
    check(result, ["mean total duration", "crude"], ["stopped", "sampling stage"])
    result = jagswrap.fit_partners(CLIENTS, recall="30d", duration="4m", **BRIEF)
    check(result, ["30 days", "4 months, and treated as known", "0 to 1,000"], ["model average"])


def test_pool():
    surveys = EXAMPLES / "surveys.csv"
    said = [
        "log-scale standard deviation (SD) of 2.",
        "per decade had a normal prior with mean 0 and SD 0.7",
        "of region had a normal prior with mean 0 and SD 0.7",
        f"R-hat above {analysis.MOST_SHAPE_RHAT}",
        "same study were correlated",
    ]
    check(jagswrap.pool(surveys, trend=True, by="region", **BRIEF), said, ["no averaging"])
    result = jagswrap.pool(surveys, family="weibull", independent=True, edges="rounded", **BRIEF)
    unsaid = ["model average", "decade", "within a study", "mixture", "gamma"]
    check(result, ["Weibull, with no averaging", "Weibull shape", "lay at 2.5"], unsaid)


def test_survival():
    options = {"window": "12m", "unit": "months"}
    said = ["817 partnerships", "12 months", "No survey weights", "No bootstrap intervals"]
    unsaid = ["Cox", "log-rank", "Weibull", "mean degree", "Rao", "without sex"]
    check(jagswrap.fit_survival(RECORDS, bootstrap=0, **options), said, unsaid)
    records = pd.read_csv(RECORDS).assign(
        w=2, cluster=lambda rows: rows["id"] % 20, region=lambda rows: rows["id"] % 2
    )
    options |= {"weight": "w", "psu": "cluster", "strata": "region", "bootstrap": 20, "fit": True}
    result = jagswrap.fit_survival(
        records, by="kind", cox="factor(kind)", hiatus="4m", horizon="5y", **options
    )
    said = ["primary sampling units in each stratum", "survey's design", "used the survey weights"]
    check(result, [*said, "on kind,", "4 months without sex", "to 60 months", "Weibull"])


def test_concurrency():
    options = {"unit": "months", "bootstrap": 20}
    result = jagswrap.measure_concurrency(RECORDS, window="6m", **options)
    check(result, ["everyone in the file", "point prevalence"], ["cumulative", "sensitivity"])
    options |= {"respondents": EXAMPLES / "respondents.csv", "by": "sex", "to_interview": True}
    result = jagswrap.measure_concurrency(
        RECORDS, window="12m", date_error=True, repeats=2, heaping=0.5, recall_error=2, **options
    )
    said = ["600 respondents", "up to the interview", "by sex", "multiplied by 2", "50% of dates"]
    check(result, [*said, "cumulative"])
