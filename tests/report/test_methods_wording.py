"""The methods speak of the user's own table, and name the diagnostic that failed."""

import re

import pytest
from methods_text import methods_of, supplement_of

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core import schema
from jagswrap.core.messages import Level, verbatim
from jagswrap.report.methods import phrases

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

BRIEF = {"stage": "sampling", "chains": 1, "iterations": 30, "adapt": 20}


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
    assert said in supplement_of(findings_of(result))


def test_groups_are_named_and_the_failing_diagnostic_is_given():
    table = {"Years": ["0-1", "2-4", "5+"], "Urban n": [90, 105, 105], "Rural n": [40, 56, 104]}
    findings = findings_of(jagswrap.fit_duration(table, **BRIEF))
    for row in findings.rows:
        row |= {"rhat": 1.0, "ess": 785}
    findings[schema.DIAGNOSTICS]["ess_tail"] = 271
    assert '2 groups ("Urban" and "Rural")' in methods_of(findings)
    assert "as few as 271 effective draws" in methods_of(findings)
    assert "1.000 | 785 | 271 | Not met: tail-ESS too low" in supplement_of(findings)
    findings[schema.DIAGNOSTICS]["ess_tail"] = 500
    assert "All chains converged" in methods_of(findings)


def test_a_failed_check_of_fit_is_mentioned_even_from_an_earlier_format():
    table = {"Years": ["0-1", "2-4", "5+"], "Urban n": [5, 900, 5], "Rural n": [33, 37, 30]}
    findings = findings_of(jagswrap.fit_duration(table, **BRIEF | {"iterations": 300}))
    assert "failed a check of fit in at least one group" in methods_of(findings)
    assert re.search(r"Urban \|.* Failed\nRural \|.* Passed", supplement_of(findings))
    findings.messages.clear()
    assert "failed a check" not in methods_of(findings)
    findings.messages.append(verbatim("The sampling model does not fit the table", Level.CAUTION))
    assert "failed a check" in methods_of(findings)


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("age >= 15 & age <= 49", "aged 15 to 49"),
        ("15 <= age < 25", "aged at least 15 and under 25"),
        ("sex == 'F' and Age %in% 15:49", "aged 15 to 49 whose sex was F"),
        ("home_region in ('North', 'East')", "whose home region was North or East"),
        ("status != 2", "whose status was not 2"),
        ("v025 == 1", ""),
        ("age < 20 or age > 40", ""),
        ("!is.na(age)", ""),
    ],
)
def test_only_a_simple_condition_is_put_into_words(condition, words):
    assert phrases.condition(condition) == words


def test_a_label_keeps_only_the_capitals_that_it_may_need():
    kept = ["MSM", "Kenya", "New York", "Newcastle", "PrEP users"]
    assert [phrases.in_sentence(label) for label in kept] == kept
    assert phrases.in_sentence("Non-paying partners in Lagos") == "non-paying partners in Lagos"
