"""The parameters as R code. For EpiModel, there is a network layer for each kind of partnership."""

import math
import textwrap

import pandas as pd

from jagswrap.analyses.parameters import sheets
from jagswrap.core.findings import Findings
from jagswrap.core.units import span_text

_ESTIMATES = """\
estimates <- data.frame(
  row.names = c({names}),
  value = c({value}),
  lower = c({lower}),
  upper = c({upper})
)
parameters <- as.list(setNames(estimates$value, rownames(estimates)))
"""
_COMPARTMENTS = """\
# Parameters for a compartmental model, from jagswrap. Rates are per year.
# parameters.csv gives each one's meaning and source.
{estimates}
# For joint draws: read.csv("draws.csv", check.names = FALSE)
"""
_EPIMODEL = """\
# Parameters for EpiModel, from jagswrap. parameters.csv gives each one's source.
# Sourcing this file needs no package.
time_step <- {step}
people <- {people}

{estimates}"""
_LAYERS = """
# A layer for each kind of partnership. Where a layer has a target for concurrency, a target of 0
# for degrange() limits each person's partners in it, without which ergm may not converge.
{caution}layers <- list(
{layers}
)

# Where concurrency is rare, ergm's own starting values can make it diverge. These are for edges and
# concurrent in a large network where nobody has over two partners. NULL and NA leave it to ergm.
starting_values <- function(targets) {{
  several <- targets[2]
  one <- 2 * (targets[1] - several)
  none <- people - one - several
  if (!isTRUE(several < min(one, none / 10))) return(NULL)
  log(c((one / none)^2 / (2 * targets[1]), 2 * several * none / one^2))[seq_along(targets)]
}}

# With EpiModel installed, this gives one fit for each layer, as netsim() takes them.
# d.rate is your model's rate of death or departure in each time step. The rest go to netest().
fit_layers <- function(d.rate = 0, ..., set.control.ergm = ergm::control.ergm()) {{
  network <- EpiModel::network_initialize(people)
  lapply(layers, function(layer) {{
    departures <- if (layer$duration > 1) d.rate else 0
    ending <- EpiModel::dissolution_coefs(~offset(edges), layer$duration, departures)
    control <- set.control.ergm
    if (is.null(control$init)) control["init"] <- list(starting_values(layer$target.stats))
    EpiModel::netest(
      network, layer$formation, layer$target.stats, ending, set.control.ergm = control, ...
    )
  }})
}}
"""
_LAYER = """\
  {name} = list(
    formation = ~{terms},
    target.stats = round(c({targets})),
    duration = {duration}
  )"""


def _text(text: str) -> str:
    """Escaped, so that a group's name stays text in any locale."""
    plain = (
        c if c.isascii() and (c.isalnum() or c in " ._,-+[]()") else f"\\U{{{ord(c):x}}}"
        for c in text
    )
    return f'"{"".join(plain)}"'


def _estimates(table: pd.DataFrame) -> str:
    numbers = {
        name: ", ".join("NA" if math.isnan(value) else f"{value:.8g}" for value in table[name])
        for name in ("value", "lower", "upper")
    }
    return _ESTIMATES.format(names=", ".join(map(_text, table["parameter"])), **numbers)


def compartments_file(table: pd.DataFrame) -> str:
    return _COMPARTMENTS.format(estimates=_estimates(table))


def _value(name: str) -> str:
    return f"parameters[[{_text(name)}]]"


def _layers(findings: Findings) -> list[str]:
    values = {row.parameter: row.value for row in findings.rows_in(sheets.PARAMETERS)}
    # Those of all partnerships come before any group's. In a study, they bear their step's name.
    first = next((name for name in values if name.rpartition(".")[2] == "mean_degree"), None)
    if first is None:
        return []
    whole, kinds = first.removesuffix("mean_degree"), findings.assumptions.layers
    starts = {kind: f"{whole}{kind}." for kind in kinds} if kinds else {"ongoing": whole}
    layers = []
    for name, start in starts.items():
        terms = {
            term: _value(start + term) for term in ("edges", "concurrent") if start + term in values
        }
        if limit := values.get(f"{start}degree_limit"):
            terms[f"degrange(from = {limit + 1:.0f})"] = "0"
        layers.append((name, terms, _value(f"{start}duration")))
    if values.get(f"{whole}one_time_edges", 0) > 0.5:
        name = "one_time_" if "one_time" in starts else "one_time"
        layers.append((name, {"edges": _value(f"{whole}one_time_edges")}, "1"))
    return [
        _LAYER.format(
            name=_text(name),
            terms=" + ".join(terms),
            targets=", ".join(terms.values()),
            duration=duration,
        )
        for name, terms, duration in layers
    ]


def epimodel_file(findings: Findings, table: pd.DataFrame) -> str:
    assumed = findings.assumptions
    text = _EPIMODEL.format(
        step=_text(span_text(assumed.step_months)),
        people=assumed.people,
        estimates=_estimates(table),
    )
    if not (layers := _layers(findings)):
        return text
    caution = ""
    if most := assumed.most_partners:
        words = (
            f"Nobody in the survey described more than {most}. If it stopped there, these targets "
            "are too low, and any for single encounters most of all."
        )
        caution = textwrap.fill(words, 100, initial_indent="# ", subsequent_indent="# ") + "\n"
    return text + _LAYERS.format(caution=caution, layers=",\n".join(layers))
