"""methods.txt says what was done in a run, and nothing that was not."""

import re
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from methods_text import methods_of, supplement_of

import jagswrap
from jagswrap.analyses.pool import analysis
from jagswrap.methods.calibrated import observed
from jagswrap.report.methods.references import REFERENCES

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

ROOT = Path(__file__).parent.parent.parent
EXAMPLES = ROOT / "data" / "examples"
YEARS, CLIENTS, RECORDS = (
    EXAMPLES / f"{name}.csv" for name in ("years", "clients", "partnerships")
)
BRIEF = {"chains": 1, "iterations": 30, "adapt": 20}
CALIBRATED = {"method": "calibrated", **BRIEF}
# Flags, code, files, stray spaces or stops, pages, and what the code might have done
UNFIT = (
    r"--\w|`|\w_\w|\.csv|\w/\w|[a-z]\.[a-z]|two-kinds|\bnan\b|None|  |\.\.| [.,]|[¶§]"
    r"|\bpage \d|PDF|\bunless\b|\bWhere\b|\bany (?:open|table|such|weights)"
)


def check(result, said=(), unsaid=(), in_methods=(), cites=True):
    """`said` may be in the methods or their supplement. Both must be fit for a paper."""
    findings = result._findings
    methods, supplement = methods_of(findings), supplement_of(findings)
    assert re.search(r"used jagswrap \d", methods)
    assert len(methods.partition("References")[0].split()) < (400 if findings.steps else 250)
    sources = {step.origin.source for step in findings.steps.values()}
    for whole in (methods, supplement):
        text, _, references = whole.partition("\nReferences\n")
        assert not re.findall(UNFIT, text)
        for source in filter(None, sources):
            text = text.replace(source, "")
        works = set(references.splitlines()) - sources
        cited = set(re.findall(r"([A-Z]\w+)(?: et al\.| and [\w']+)? \(?((?:19|20)\d\d)\)", text))
        assert cited == {re.match(r"(\w+) .*?\((\d{4})\)", full).groups() for full in works}
        assert bool(works) == cites and works <= {work.full for work in REFERENCES}
    both = "".join(whole.partition("\nReferences\n")[0] for whole in (methods, supplement))
    assert [phrase for phrase in in_methods if phrase not in methods] == []
    assert [phrase for phrase in said if phrase not in both] == []
    assert [phrase for phrase in unsaid if phrase in both] == []


@pytest.mark.parametrize(
    "path",
    [p for p in (ROOT / "tests/saved").glob("*.nc") if not re.search("run|parameters", p.name)],
    ids=lambda path: path.stem,
)
def test_every_saved_format_has_methods(path):
    check(jagswrap.load(path), cites="whole-table" not in path.name)  # its values were typed in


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
                "| Lognormal | Two-component mixture",
                "had no weight of its own",
                "1 | 20 | 30 | 30",
                "failed the convergence criteria",
                "and the open top category",
                "pyjags 2",
                "arviz-stats",
            ],
            ["of the summaries", "median:", "ever stopped", "delay", "grew", "individual"],
        ),
        (
            {"growth": "-3%", "delay": "6m", "edges": "rounded"},
            ["fell by 3% a year", "6 months after entry", "lay at 2.5 years.", "no weight either"],
            ["We assumed a steady state", "| Lognormal | Two-component mixture"],
        ),
        (
            {"delay": "gradual", "mean": "5.2", "sd": "4.5", "edges": "unknown"},
            ["median 0.15 × m", "no weight either", "mean: 5.2 years", "equal weight to fits"],
            ["quantile", "lay at"],
        ),
        (
            {"stopped": 0.45, "stopped_n": 328, "gap": ("6m", "3y"), "delay": "1m"},
            ["45%, with a sample size of 328", "Log-uniform from 0.5 to 3 years"],
            ["no weight either", "assumed to have one uninterrupted spell"],
        ),
    ],
)
def test_calibrated_duration(options, said, unsaid):
    check(jagswrap.fit_duration(YEARS, **options, **CALIBRATED), said, unsaid)


def test_summaries_alone():
    result = jagswrap.fit_duration(median=4, quartiles=(2, 8), n=328, design_effect=2, **CALIBRATED)
    said = [
        "median: 4 years",
        "size was 164",
        "design effect of 2",
        f"correlation were {observed.CORRELATION}",
    ]
    check(result, said, ["multinomial", "category"])


@pytest.mark.parametrize(("median", "used"), [(4, True), (20, False)])
def test_a_printed_summary_is_mentioned_only_if_it_was_used(write, median, used):
    table = write("t.csv", f"Years,n\n0-2,38\n3-5,32\n6-10,20\n11+,10\nMedian,{median}\n")
    result = jagswrap.fit_duration(table, **CALIBRATED)
    assert result.to_dict()["tables"][0]["summaries"]["median"] == median
    phrases = [f"median: {median} years", "table with the median", "likelihood of the summaries"]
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
        "interruptions | Uniform from 0 to 3",
        "lay at 2 years.",
    ]
    check(result, [*said, "posterior means"], ["model average", "crude"])
    result = jagswrap.fit_duration(YEARS, stopped="45%", stage="censoring", median=4, **BRIEF)
    check(result, ["mean total duration", "crude"], ["stopped", "sampling stage"])
    result = jagswrap.fit_partners(CLIENTS, recall="30d", duration="4m", **BRIEF)
    check(result, ["30 days | 4 months", "treated as known", "0 to 1,000"], ["model average"])


def test_pool():
    surveys = EXAMPLES / "surveys.csv"
    said = [
        "median m and log-scale SD 2\n",
        "per decade | Normal, with mean 0 and SD 0.7",
        "each category | Normal, with mean 0 and SD 0.7",
        "vary with calendar time and region",
        "same study were correlated",
    ]
    result = jagswrap.pool(surveys, trend=True, by="region", **BRIEF)
    check(result, said, ["no averaging", "by default", "recorded rule"])
    result._findings.say("pool.chains-split", distribution="gamma")
    check(result, [f"R-hat above {analysis.MOST_SHAPE_RHAT}"])
    result = jagswrap.pool(surveys, family="weibull", independent=True, edges="rounded", **BRIEF)
    unsaid = ["model average", "decade", "within a study", "mixture", "gamma"]
    check(result, ["Weibull, with no averaging", "Shape | Lognormal", "lay at 2.5"], unsaid)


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
    check(result, [*said, "on kind,", "4 months without sex", "to 5 years", "Weibull"])
    check(result, in_methods=["allowed for the survey's weights, strata and clustering"])


def test_concurrency():
    options = {"unit": "months", "bootstrap": 20}
    result = jagswrap.measure_concurrency(RECORDS, window="6m", **options)
    check(result, ["everyone in the file", "point prevalence"], ["cumulative", "sensitivity"])
    options |= {"respondents": EXAMPLES / "respondents.csv", "by": "sex", "to_interview": True}
    result = jagswrap.measure_concurrency(
        RECORDS, window="12m", date_error=True, repeats=2, heaping=0.5, recall_error=2, **options
    )
    said = ["600 respondents", "up to the interview", "by sex", "multiplied by 2", "50% of dates"]
    check(result, [*said, "cumulative"], in_methods=["(UNAIDS 2010)"])


MIXED = """
source = "Okafor et al. (2020)"
iterations = 30
adapt = 20
chains = 1

[pool.step-a]
label = "Sex work"
surveys = "surveys.csv"

[survival.step-b]
RECORDS
where = "sex == 'F'"

[concurrency.step-c]
RECORDS
where = "sex == 'F' | id < 0"

[partners.step-d]
label = "Regular clients"
table = "clients.csv"
recall = "30 days"
duration_from = "step-b"

[partners.step-e]
label = "MSM partners"
table = "report.pdf"
variable = "new clients"
recall = "30 days"
duration = "1 day"

[parameters]
target = "compartments"
""".replace(
    "RECORDS",
    'records = "partnerships.csv"\nrespondents = "respondents.csv"\nunit = "months"\n'
    'window = "12 months"\nbootstrap = 20',
)


def test_a_study_of_every_kind_fits_in_a_paper(tmp_path):
    jagswrap.examples(tmp_path)
    (tmp_path / "mixed.toml").write_text(MIXED, "utf-8")
    result = jagswrap.study(tmp_path / "mixed.toml")
    in_methods = [
        "from Okafor et al. (2020)",
        "respondents whose sex was F (for partnership duration)",
        "a subpopulation of the respondents (for concurrency)",
        "For regular clients and MSM partners, we estimated",
        "1 day for MSM partners",
        "timescale of 3 years",
    ]
    check(result, ["\"sex == 'F' | id < 0\""], ["step-", "Step ", "step a"], in_methods)
    assert "==" not in methods_of(result._findings)
    result.report(tmp_path / "out", html=False)
    supplement = (tmp_path / "out/supplement.txt").read_text("utf-8")
    assert supplement.count("We fitted four") == supplement.count("Each replicate drew") == 1
    assert supplement.count("Proportion with no partner") == 1
    tables = docx.Document(tmp_path / "out/supplement.docx").tables
    assert ["Analysis", "R-hat"] in [
        [cell.text for cell in one.rows[0].cells[:2]] for one in tables
    ]
    bibliography = (tmp_path / "out/references.bib").read_text("utf-8")
    assert "author = {{UNAIDS Reference Group on Estimates, Modelling, and" in bibliography
    assert "{vehtari2021," in bibliography  # which only the supplement cites
