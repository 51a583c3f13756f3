"""The tables that methods write and pages read. Each name and its columns are declared here, once.

Saved results hold these names, so a table or a column may be added but never renamed.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sheet:
    name: str  # in `Result.tables`, and of its CSV file
    columns: tuple[str, ...] | None  # None where the user's own file decides them


SHEETS: dict[str, Sheet] = {}


def sheet(name: str, columns: str) -> Sheet:
    made = Sheet(name, tuple(columns.split()))
    SHEETS.setdefault(name, made)  # two papers have a table-a2, with the same first columns
    return made


# Any JAGS fit
DIAGNOSTICS = sheet("diagnostics", "case quantity estimate lower upper sd mcse ess ess_tail rhat")

# Fits to published tables
TIDY = sheet("table", "variable group stratum percent lower upper value")
STRATA = sheet("strata", "group stratum read_as share lower upper effective_size")
FIT = sheet("fit", "group case stratum reported fitted lower upper")
EDGES = sheet("edges", "group case reading edges duration change exit_change career_change")
FAMILIES = sheet("families", "group family deviance_gap log_evidence weight")
FAMILIES_BY_EDGES = sheet(
    "families-by-edges", "group reading family deviance_gap log_evidence weight"
)
FIT_CHECK = sheet("fit-check", "group case p_value move")
GAPS = sheet("gaps", "group gap duration career matched_exit_rate")
PRIORS = sheet(
    "priors",
    "case quantity unit distribution shape rate meanlog sdlog lower upper distance median match",
)

# Pooled surveys
SURVEYS = sheet(
    "surveys", "survey study category year effective_size alone lower upper change trend_change"
)
SURVEYS_SET_ASIDE = sheet("surveys-set-aside", "survey reason")
FIGURES = sheet("figures", "survey figure unit reported fitted lower upper")
POOLED_FAMILIES = sheet("by-family", "family log_evidence weight case duration lower upper")
SENSITIVITY = sheet("sensitivity", "case assumption duration change")

# Individual records
SET_ASIDE = Sheet("set-aside", None)
ANSWERS = sheet("answers", "group respondents mean")
ROWS = sheet("rows", "reason rows")
FLOW = sheet("flow", "step removed remaining")
RECORD_CHECKS = sheet("file-checks", "check outcome finding")
BOUNDS = sheet("exclusion-bounds", "case quantity unit excluded estimate lowest highest")

# Steps that give a parameter under their own name. The last two columns are the family's own.
QUANTITIES = sheet(
    "quantities", "case quantity group year denominator distribution family first second"
)
OVERALL = "overall"  # the case of one that has no groups
AS_RECORDED = "as-recorded"  # and that of a mean which takes a top code as an exact answer

# Parameters for a transmission model
PARAMETER_DRAWS = Sheet("draws", None)
SENSITIVITIES = sheet("sensitivities", "input group assumption quantity change")

# What several analyses write
ACCOUNT = [SET_ASIDE, FLOW, RECORD_CHECKS, BOUNDS]
OF_A_TABLE = [*ACCOUNT, ANSWERS, DIAGNOSTICS, STRATA, FIT, FIT_CHECK, FAMILIES, PRIORS]
METHODS_FILES = ("methods.txt", "supplement.txt", "supplement.docx")
FILES_OF_A_FIT = ("draws.csv", *METHODS_FILES, "plain-*.jags")

# What both the method that writes a sheet and those that read it must agree on
# Each distribution of durations, with the unit of each parameter that its model reports
DURATION_DISTRIBUTIONS: dict[str, dict[str, str | None]] = {
    "exponential": {},
    "gamma": {"shape": None, "scale": "years"},
    "weibull": {"shape": None, "scale": "years"},
    "lognormal": {"meanlog": "log years", "sdlog": None},
    "two-kinds": {
        "short_share": "proportion",
        "short_mean": "years",
        "short_shape": None,
        "long_mean": "years",
        "long_shape": None,
    },
}
COUNT_DISTRIBUTIONS = ("gamma-poisson", "spike-negbin", "spike-lognormal", "lognormal-poisson")
# The real populations that gave the empirical error of a duration
REAL_CROSS_SECTIONS, REAL_POPULATIONS = 50, 11
# The proportion by which exclusions or a default may move an answer without a word
MOST_MOVED = 0.1
