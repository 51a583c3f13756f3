"""The methods speak of the user's own table, and name the diagnostic that failed."""

import pytest

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core import schema
from jagswrap.report.contents import page_for

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

BRIEF = {"stage": "sampling", "chains": 1, "iterations": 30, "adapt": 20}


def methods(findings):
    return " ".join(page_for(findings).methods.text)


@pytest.mark.parametrize(
    ("labels", "said"),
    [
        (["<1", "1-2", "3-4", "5+"], "the categories 1–2 and 3–4 lay at 3 years."),
        (["0-5 months", "6-11 months", "12+ months"], "and 6–11 months lay at 0.5 years."),
        (["<1", "1-<5", "5+"], "taken to be completed units."),
    ],
)
def test_the_example_of_a_boundary_is_from_the_table(labels, said):
    result = jagswrap.fit_duration(dict.fromkeys(labels, 40), edges="completed", **BRIEF)
    assert said in methods(findings_of(result))


def test_groups_are_named_and_the_failing_diagnostic_is_given():
    table = {"Years": ["0-1", "2-4", "5+"], "Urban n": [90, 105, 105], "Rural n": [40, 56, 104]}
    findings = findings_of(jagswrap.fit_duration(table, **BRIEF))
    for row in findings.rows:
        row |= {"rhat": 1.0, "ess": 785}
    findings[schema.DIAGNOSTICS]["ess_tail"] = 271
    text = methods(findings)
    assert '2 groups ("Urban" and "Rural")' in text
    assert "785 effective draws in the bulk and 271 in the tails" in text
    assert "limit for effective draws in the tails (at least 400)." in text
