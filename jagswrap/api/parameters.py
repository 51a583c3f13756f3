"""`jagswrap.parameters`."""

from jagswrap import schema
from jagswrap.api.public import public
from jagswrap.api.result import findings_of
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.spans import parse_span, span_text, timescale_years
from jagswrap.methods.parameters.inputs import inputs_from
from jagswrap.methods.parameters.supply import Supply
from jagswrap.methods.parameters.targets import TARGETS
from jagswrap.options.parameters import ParametersOptions

_ONLY_FOR = {
    "stable": "stisim",
    "casual": "stisim",
    "step": "epimodel",
    "people": "epimodel",
    "timescale": "compartments",
}


@public(ParametersOptions)
def parameters(options: ParametersOptions) -> Findings:
    """Give results to a transmission model, in its own names and units.

    Returns:
        A Result, whose `summary()` has one row for each parameter. Its `tables["draws"]` has joint
        draws, and `tables["not-supplied"]` lists what the model needs besides. For STIsim,
        `to_stisim()` gives the keywords of StructuredSexual.

    Examples:
        >>> years = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
        >>> duration = jagswrap.fit_duration(years, method="calibrated", iterations=2000)
        >>> result = jagswrap.parameters(target="compartments", stay=duration)
        >>> rates = result.tables["parameters"]
    """
    target, given = options.target, options.given()
    for name, owner in _ONLY_FOR.items():
        if name in given and target != owner:
            raise InputError(f"--{name} belongs to --for {owner}.")
    roles = ("stay", "partners", "partnerships")
    results = {role: findings_of(given[role]) for role in roles if role in given}
    if not results:
        raise InputError("Give at least one of --stay, --partners and --partnerships.")
    for name in ("case", "timescale"):
        if name in given and options.stay is None:
            raise InputError(f"--{name} applies to --stay. Give both.")
    if (options.stable or options.casual) and options.partnerships is None:
        raise InputError("--stable and --casual name groups of --partnerships. Give that too.")
    settings = {name: given.get(name) for name in ("target", "group", "case", *_ONLY_FOR)}
    findings = Findings("parameters", settings | {"seed": options.seed})
    if target == "epimodel":
        months = parse_span(options.step, "--step")
        findings.settings |= {"step_months": months, "people": options.people}
        findings.notes.append(
            f"The time step is {span_text(months)} (--step), in a network of {options.people:,} "
            "(--people)."
        )
    if target == "compartments" and "stay" in results:
        fitted = None if "timescale" in given else results["stay"].settings.get("timescale_years")
        findings.settings["timescale_years"] = fitted or timescale_years(options.timescale)
    supply = Supply(findings, options.seed)
    TARGETS[target](supply, inputs_from(findings, results, options.group, options.case))
    if schema.PARAMETERS not in findings:
        reasons = (
            f"{row.parameter}: {row.reason}" for row in findings[schema.NOT_SUPPLIED].itertuples()
        )
        raise InputError(f"These results give {target} nothing. {' '.join(reasons)}")
    supply.record_draws()
    return findings
