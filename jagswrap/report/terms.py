"""The field's terms for the released names of cases and quantities, and for kinds of interval."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.wording import in_words

CREDIBLE, BOOTSTRAP, CONFIDENCE = (
    f"95% {kind} interval" for kind in ("credible", "bootstrap", "confidence")
)
AVERAGE = "Bayesian model average"
MATCHED = "matched_exit_rate"
POOL_NOT_WIDENED = (
    "Pooled intervals are not widened for departures from a steady state, which have made "
    "single surveys' estimates wrong severalfold in real populations."
)
NOT_SEX_WORK = (
    "Those populations were not sex workers, apart from the escorts on one online forum. Most were "
    "in sport, public office or custody."
)
WIDENED = (
    "Intervals for time in the risk group, and for exit from it, allow for the errors that the "
    f"method made in {schema.REAL_POPULATIONS} real populations. {NOT_SEX_WORK}"
)
# Rows of an answer
EXIT_RATE, MEAN_DURATION = "exit rate for a compartmental model", "mean duration among entrants"
TIMESCALE = "epidemic's timescale, for the exit rate"
DURATION_DISTRIBUTIONS = {name: name for name in schema.DURATION_DISTRIBUTIONS} | {
    "weibull": "Weibull",
    "two-kinds": "two-component mixture",
}
OF_ENTRANTS_IN_A_TABLE = {
    "duration": "Mean duration in the risk group among entrants",
    "career": "Mean time in the risk group over all spells",
    "matched_exit_rate": "Rate of exit for a single compartment",
    "trend": "Change in the mean duration each decade",
}
OF_ENTRANTS = {
    "duration": "mean duration among entrants",
    "turnover": "turnover rate",
    "matched_exit_rate": "matched exit rate",
    "sd": "SD of duration among entrants",
}


def _beside(term: str | None, name: str) -> str:
    """Users need the released name to find a row in estimates.csv, unless the term contains it."""
    if term is None:
        return in_words(name)
    return term if re.search(rf"(?i)\b{re.escape(in_words(name))}\b", term) else f"{term} ({name})"


@dataclass(frozen=True)
class Terms:
    heading: str  # what this result's cases are; to its readers, a case is a patient
    cases: Mapping[str, str] = field(default_factory=dict)
    quantities: Mapping[str, str] = field(default_factory=dict)
    interval: str = CREDIBLE
    grouped: bool = True  # whether what precedes the last slash of a case is a user's group
    verbatim: bool = False  # the quantities are variables of the user's own model

    def split(self, case: str) -> tuple[str, str]:
        group, _, name = case.rpartition("/") if self.grouped else ("", "", case)
        return group, name

    def term(self, name: str) -> str:
        """Without the released name, for figures and prose."""
        return self.cases.get(name, name)

    def case(self, case: str) -> str:
        name = self.split(case)[1]
        return _beside(self.cases[name], name) if name in self.cases else name

    def quantity(self, name: str) -> str:
        return name if self.verbatim else _beside(self.quantities.get(name), name)

    def columns(self, cases: Sequence[str], named: bool = True) -> dict[str, Any]:
        """For `formatted`: the group of each row's case and, if `named`, the rest of it."""
        columns: dict[str, Any] = {}
        if any(self.split(case)[0] for case in cases):
            columns["Group"] = lambda row: self.split(row.case)[0] or "All"
        return columns | ({self.heading: lambda row: self.case(row.case)} if named else {})


DURATIONS = Terms(
    "Distribution",
    DURATION_DISTRIBUTIONS | {"combined": AVERAGE, "empirical": "with empirical error"},
    OF_ENTRANTS
    | {
        "eventual_stay": "mean total duration among those surveyed",
        "newcomers": "proportion who entered within a year",
        "career": "mean time in the group over all spells",
        "gap": "mean gap between spells",
        "delay": "mean delay before eligibility",
        "short_share": "proportion in the short component",
        "short_mean": "short component's mean",
        "short_shape": "short component's shape",
        "long_mean": "long component's mean",
        "long_shape": "long component's shape",
    },
)


def settings_in(pooled: Findings) -> dict[str, str]:
    """The cases of a pooled result that a model could take, each with its year or category."""
    year = pooled.assumptions.year
    others = (case for case in pooled.posteriors if "/" in case and not case.startswith("survey/"))
    return {"pooled": "" if year is None else f"{year:.0f}"} | {
        case: case.partition("/")[2] for case in others
    }


def placed(words: str, setting: str) -> str:
    return f"{words}, for {setting}" if setting else words
