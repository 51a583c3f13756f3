"""The parameters as a file in each transmission model's own language."""

import json
import math
from collections.abc import Callable

import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.inputs.spans import span_text

_ESTIMATES = """\
estimates <- data.frame(
  row.names = c({names}),
  value = c({value}),
  lower = c({lower}),
  upper = c({upper})
)
parameters <- as.list(setNames(estimates$value, rownames(estimates)))
"""
_EPIMODEL = """\
# Parameters for EpiModel, from jagswrap. parameters.csv gives each one's source.
time_step <- {step}
people <- {people}

{estimates}
# With EpiModel loaded:
#   network <- network_initialize(people)
#   ending <- dissolution_coefs(~offset(edges), duration = {duration})
#   netest(network, {terms}, c({targets}), ending)
"""
_COMPARTMENTS = """\
# Parameters for a compartmental model, from jagswrap. Rates are per year.
# parameters.csv gives each one's meaning and source.
{estimates}
# For joint draws: read.csv("draws.csv", check.names = FALSE)
"""
_STISIM = '''\
"""A network for STIsim, from jagswrap. Keep this file beside result.nc."""

from pathlib import Path

import stisim as sti

import jagswrap


def make_network(draw=None, **others):
    """At the estimates, or at one joint draw from 0 to 999."""
    given = jagswrap.load(Path(__file__).with_name("result.nc")).to_stisim(draw)
    return sti.StructuredSexual(**given | others)
'''


def r_text(text: str) -> str:
    """Escaped, so that a group's name stays text in any locale."""
    plain = (
        c if c.isascii() and (c.isalnum() or c in " ._,-+") else f"\\U{{{ord(c):x}}}" for c in text
    )
    return f'"{"".join(plain)}"'


def _in_r(table: pd.DataFrame) -> str:
    numbers = {
        name: ", ".join("NA" if math.isnan(value) else f"{value:.8g}" for value in table[name])
        for name in ("value", "lower", "upper")
    }
    return _ESTIMATES.format(names=", ".join(map(r_text, table["parameter"])), **numbers)


def _epimodel(findings: Findings) -> str:
    table = findings[schema.PARAMETERS]
    # Those of all partnerships come before any group's. In a study, they bear their step's name.
    whole = {name.rpartition(".")[2]: name for name in reversed(list(table["parameter"]))}
    terms = ["edges", "concurrent"][: 1 + ("concurrent" in whole)]

    def value(term: str) -> str:
        name = whole.get(term, term)
        return f"parameters${name}" if name == term else f"parameters[[{r_text(name)}]]"

    return _EPIMODEL.format(
        terms="~" + " + ".join(terms),
        targets=", ".join(map(value, terms)),
        duration=value("duration"),
        step=r_text(span_text(findings.settings["step_months"])),
        people=findings.settings["people"],
        estimates=_in_r(table),
    )


def _emod(findings: Findings) -> str:
    table = findings[schema.PARAMETERS]
    return json.dumps(dict(zip(table["parameter"], table["value"], strict=True)), indent=1) + "\n"


def model_files(findings: Findings) -> dict[str, Callable[[], str | bytes]]:
    name, write = {
        "epimodel": ("epimodel.R", _epimodel),
        "emod": ("emod.json", _emod),
        "stisim": ("stisim_network.py", lambda _: _STISIM),
        "compartments": (
            "compartments.R",
            lambda given: _COMPARTMENTS.format(estimates=_in_r(given[schema.PARAMETERS])),
        ),
    }[findings.settings["target"]]
    return {name: lambda: write(findings)}
