"""The field's terms for the released names of cases and quantities, and for kinds of interval."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings

CREDIBLE, BOOTSTRAP, CONFIDENCE = (
    f"95% {kind} interval" for kind in ("credible", "bootstrap", "confidence")
)
AVERAGE = "Bayesian model average"
MATCHED = "matched_exit_rate"
MODELS = {
    "stisim": "STIsim",
    "epimodel": "EpiModel",
    "emod": "EMOD",
    "compartments": "a compartmental model",
}
POOL_NOT_WIDENED = (
    "Pooled intervals are not widened for departures from a steady state, which have made "
    "single surveys' estimates wrong severalfold in real populations."
)
NOT_SEX_WORK = (
    "Those populations were not sex workers, apart from the escorts on one online forum. Most were "
    "in sport, public office or custody."
)
DURATION_DISTRIBUTIONS = {name: name for name in schema.DURATION_DISTRIBUTIONS} | {
    "weibull": "Weibull",
    "two-kinds": "two-component mixture",
}
COUNT_DISTRIBUTIONS = {name: name for name in schema.COUNT_DISTRIBUTIONS} | {
    "gamma-poisson": "gamma-Poisson",
    "lognormal-poisson": "lognormal-Poisson",
    "spike-negbin": "negative binomial from 2 up",
    "spike-lognormal": "lognormal from 2 up",
}
_OF_ENTRANTS = {
    "duration": "mean duration among entrants",
    "turnover": "turnover rate",
    "matched_exit_rate": "matched exit rate",
    "sd": "SD of duration among entrants",
}
_OF_PARTNERS = {
    "rate": "rate of new partners",
    "current": "current partners",
    "reported": "mean reported count",
    "variance": "variance of the count",
} | {f"class_{number}_rate": f"activity class {number} rate" for number in range(1, 11)}


def in_words(name: str) -> str:
    return name.replace("_", " ")


def listed(items: Sequence[str], joiner: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {joiner} {last}" if first else last


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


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


STAGES = Terms("Stage", quantities={"duration": "mean duration", "turnover": "turnover rate"})
DURATIONS = Terms(
    "Distribution",
    DURATION_DISTRIBUTIONS | {"combined": AVERAGE, "empirical": "with empirical error"},
    _OF_ENTRANTS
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
ASSUMPTIONS = Terms("Assumption", quantities=_OF_PARTNERS)
COUNTS = Terms("Distribution", COUNT_DISTRIBUTIONS | {"adjusted": AVERAGE}, _OF_PARTNERS)
POOLED = Terms(
    "Estimate for",
    {"pooled": "the median survey", "new-survey": "a new setting"},
    _OF_ENTRANTS | {"spread": "between-survey SD", "trend": "change per decade"},
    grouped=False,
)
CURVES = Terms(
    "Curve",
    {"current": "current duration", "within_window": "begun within window"},
    interval=BOOTSTRAP,
)
FITTED = Terms(
    "Distribution",
    DURATION_DISTRIBUTIONS,
    {
        "sd": "SD",
        "single_share": "proportion of single encounters",
        "ongoing_age": "mean current duration of ongoing partnerships",
        "two_or_more": "proportion with two or more partners",
        "no_partner": "proportion with no partner in the year",
        "two_or_more_in_year": "proportion with two or more in the year",
        "debut_mean": "mean age at first sex",
        "debut_sd": "SD of age at first sex",
        "debut_women_mean": "women's mean age at first sex",
        "debut_women_sd": "SD of women's age at first sex",
        "debut_men_mean": "men's mean age at first sex",
        "debut_men_sd": "SD of men's age at first sex",
        "new_partner_rate": "rate of new partners, by counting",
        "single_rate": "rate of single encounters",
    },
    BOOTSTRAP,
)
NETWORK_MEASURES = {
    "mean_degree": "Mean degree",
    "ongoing_age": "Age of ongoing partnerships",
    "no_partner": "No partner in the year",
    "two_or_more_in_year": "Two or more partners in the year",
    "two_or_more": "Two or more partners now",
    "new_partner_rate": "New partners",
    "single_rate": "Single encounters",
}
USERS_MODEL = Terms("Fit", grouped=False, verbatim=True)
REPLICATED = Terms("Model", grouped=False)


def terms_for(findings: Findings) -> Terms:
    """For the kinds of result that JAGS fits."""
    calibrated = findings.settings.get("method") == "calibrated"
    return {
        "duration": DURATIONS if calibrated else STAGES,
        "partners": COUNTS if calibrated else ASSUMPTIONS,
        "pool": POOLED,
        "replicate": REPLICATED,
        "run": USERS_MODEL,
    }[findings.kind]
