"""Parameters for a transmission model, and the R file for EpiModel."""

import math
from typing import Any

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import span_text
from jagswrap.report.page import Page, Section, formatted, interval, number

MODELS = {
    "stisim": "STIsim",
    "epimodel": "EpiModel",
    "emod": "EMOD",
    "compartments": "a compartmental model",
}
INTERVAL = "95% interval"  # a credible or a bootstrap interval, by the parameter's source
_R_FILE = """\
# Parameters for EpiModel, from jagswrap. parameters.csv gives each one's source.
time_step <- {step}
people <- {people}

estimates <- data.frame(
  row.names = c({names}),
  value = c({value}),
  lower = c({lower}),
  upper = c({upper})
)
parameters <- as.list(setNames(estimates$value, rownames(estimates)))

# With EpiModel loaded:
#   network <- network_initialize(people)
#   ending <- dissolution_coefs(~offset(edges), duration = parameters$duration)
#   netest(network, {terms}, c({targets}), ending)
"""


def r_text(text: str) -> str:
    """Escaped, so that a group's name stays text in any locale."""
    plain = (
        c if c.isascii() and (c.isalnum() or c in " ._,-+") else f"\\U{{{ord(c):x}}}" for c in text
    )
    return f'"{"".join(plain)}"'


def _r_file(findings: Findings) -> str:
    table = findings[schema.PARAMETERS]
    numbers = {
        name: ", ".join("NA" if math.isnan(value) else f"{value:.8g}" for value in table[name])
        for name in ("value", "lower", "upper")
    }
    terms = ["edges", "concurrent"][: 1 + ("concurrent" in set(table["parameter"]))]
    return _R_FILE.format(
        terms="~" + " + ".join(terms),
        targets=", ".join(f"parameters${term}" for term in terms),
        step=r_text(span_text(findings.settings["step_months"])),
        people=findings.settings["people"],
        names=", ".join(map(r_text, table["parameter"])),
        **numbers,
    )


def page(findings: Findings) -> Page:
    target, table = findings.settings["target"], findings[schema.PARAMETERS]
    values: dict[str, Any] = {
        "Parameter": "parameter",
        "Value": lambda row: number(row.value),
        INTERVAL: lambda row: interval(row.lower, row.upper),
        "Unit": "unit",
        "Meaning": "meaning",
    }
    sources: dict[str, Any] = {
        "Parameter": "parameter",
        "Distribution": "distribution",
        "Match": lambda row: getattr(row, "match", ""),  # earlier releases saved none
        "Source": "source",
    }
    uncertainty = (
        "Each distribution is a gamma or a lognormal fitted to that parameter's 95% interval. "
        "Where it is a poor match within that interval, or to calibrate, use "
        "the rows of draws.csv, which keep the correlations within each result."
    )
    intervals = (
        "Values from published tables have credible intervals, and those from individual records "
        "have bootstrap intervals. A value that rests on both combines the two."
    )
    lacking = formatted(findings[schema.NOT_SUPPLIED], {"Parameter": "parameter", "Why": "reason"})
    sections = [
        Section("Parameters", [intervals], formatted(table, values), in_terminal=True),
        Section("Not supplied", table=lacking, in_terminal=True),
        Section("Uncertainty and sources", [uncertainty], formatted(table, sources)),
    ]
    files = {"epimodel.R": _r_file(findings)} if target == "epimodel" else {}
    return Page(f"Parameters for {MODELS[target]}", sections, files=files)
