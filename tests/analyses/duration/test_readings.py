"""What is reported about the readings of whole units is what the estimate used."""

import numpy as np
import pytest
from messages import said
from methods_text import supplement_of

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.report.contents import page_for

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

INJECTING = {"<1 year": 62, "1-2 years": 98, "3-4 years": 71, "5-9 years": 104, "10+ years": 77}
GROUPS = "Years,Urban n,Rural n\n0-1,90,40\n2-4,105,56\n5-9,66,54\n10+,39,50\n"
BRIEF = {"method": "calibrated", "chains": 1, "iterations": 50, "adapt": 20}


def text_of(result, title):
    return " ".join(
        map(str, next(s for s in page_for(findings_of(result)).sections if s.title == title).text)
    )


def test_the_weights_are_the_shares_of_the_draws_that_each_distribution_gave():
    options = BRIEF | {"chains": 2, "iterations": 1000}
    result = jagswrap.fit_duration(INJECTING, edges="unknown", **options)
    findings, weights = findings_of(result), result.tables["families"].set_index("family")["weight"]
    drawn = findings.posteriors["combined"]["duration"].to_numpy()
    for family, weight in weights.items():
        fits = [fit for key, fit in findings.run_draws.items() if key.startswith(family)]
        share = np.isin(drawn, [fit["duration"] for fit in fits]).mean()
        assert share == pytest.approx(weight, abs=0.04)
    in_order = (weights[name] for name in ("gamma", "weibull", "lognormal", "two-kinds"))
    assert " | ".join(f"{one:.0%}" for one in in_order) in supplement_of(findings_of(result))
    assert "mean over the readings" in text_of(result, "How well each distribution fits")


def test_each_group_has_its_own_weights(write):
    result = jagswrap.fit_duration(write("t.csv", GROUPS), edges="unknown", **BRIEF)
    means = result.tables["families-by-edges"].groupby(["group", "family"])["weight"].mean()
    weights = result.tables["families"].set_index(["group", "family"])["weight"]
    assert weights.to_dict() == pytest.approx(means.to_dict())
    assert f"\nRural | {weights['Rural', 'gamma']:.0%} | " in supplement_of(findings_of(result))


@pytest.mark.parametrize(
    ("options", "read_as", "note", "methods"),
    [
        ({}, 5.6, ("mean-as-printed", {"step": 1}), "mean as printed"),
        (
            {"edges": "completed"},
            6.1,
            ("summaries-moved", {"step": 1, "reading": "completed"}),
            "added half a year to the",
        ),
        (
            {"median": 4},
            6.1,
            ("summaries-moved", {"has_quantiles": True, "has_table": False}),
            "(6.1 years) was the published mean, after",
        ),
        (
            {"median": 4.2},
            5.6,
            ("summaries-exact", {"has_table": False}),
            "mean and median as printed",
        ),
        (
            {"edges": "paper"},
            5.1,
            ("summaries-moved", {"step": 1, "reading": "paper"}),
            "subtracted half a year from",
        ),
        ({"edges": "rounded"}, 5.6, ("summaries-rounded", {}), "mean as printed"),
    ],
)
def test_a_run_says_how_it_read_a_published_mean(options, read_as, note, methods):
    result = jagswrap.fit_duration(mean=5.6, sd=5.1, n=400, **options, **BRIEF)
    findings = findings_of(result)
    assert findings.runs["gamma"].job.data["mean_reported"] == pytest.approx(read_as)
    id, values = note
    assert values.items() <= vars(said(result, f"duration.{id}")).items()
    assert methods in supplement_of(findings)
