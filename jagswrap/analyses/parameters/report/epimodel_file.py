"""epimodel.R: the parameters, and a network layer for each kind of partnership."""

import textwrap

from jagswrap.analyses.parameters.report.r_code import estimates_in_r, r_text
from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.units import span_text

_FILE = """\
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

# With EpiModel installed, this gives one fit for each layer, as netsim() takes them.
# d.rate is your model's rate of death or departure in each time step.
fit_layers <- function(d.rate = 0) {{
  network <- EpiModel::network_initialize(people)
  lapply(layers, function(layer) {{
    departures <- if (layer$duration > 1) d.rate else 0
    ending <- EpiModel::dissolution_coefs(~offset(edges), layer$duration, departures)
    EpiModel::netest(network, layer$formation, layer$target.stats, ending)
  }})
}}
"""
_LAYER = """\
  {name} = list(
    formation = ~{terms},
    target.stats = round(c({targets})),
    duration = {duration}
  )"""


def _value(name: str) -> str:
    return f"parameters[[{r_text(name)}]]"


def _layers(findings: Findings) -> list[str]:
    values = findings[schema.PARAMETERS].set_index("parameter")["value"].to_dict()
    # Those of all partnerships come before any group's. In a study, they bear their step's name.
    first = next((name for name in values if name.rpartition(".")[2] == "mean_degree"), None)
    if first is None:
        return []
    whole, kinds = first.removesuffix("mean_degree"), findings.settings.get("layers")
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
        name = "one_time" + "_" * ("one_time" in starts)
        layers.append((name, {"edges": _value(f"{whole}one_time_edges")}, "1"))
    return [
        _LAYER.format(
            name=r_text(name),
            terms=" + ".join(terms),
            targets=", ".join(terms.values()),
            duration=duration,
        )
        for name, terms, duration in layers
    ]


def epimodel_file(findings: Findings) -> str:
    settings = findings.settings
    text = _FILE.format(
        step=r_text(span_text(settings["step_months"])),
        people=settings["people"],
        estimates=estimates_in_r(findings[schema.PARAMETERS]),
    )
    if not (layers := _layers(findings)):
        return text
    caution = ""
    if most := settings.get("most_partners"):
        words = (
            f"Nobody in the survey described more than {most}. If it stopped there, these targets "
            "are too low, and any for single encounters most of all."
        )
        caution = textwrap.fill(words, 100, initial_indent="# ", subsequent_indent="# ") + "\n"
    return text + _LAYERS.format(caution=caution, layers=",\n".join(layers))
