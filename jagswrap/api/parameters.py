"""`jagswrap.parameters`."""

from jagswrap import schema
from jagswrap.api.common import finish
from jagswrap.api.result import Result, findings_of
from jagswrap.errors import InputError, require_choice, require_whole
from jagswrap.findings import Findings
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.spans import parse_span, span_text
from jagswrap.methods.parameters import saved
from jagswrap.methods.parameters.supply import Supply
from jagswrap.methods.parameters.targets import TARGETS, Inputs


def parameters(
    *,
    target: str,
    stay: Result | PathLike | None = None,
    partners: Result | PathLike | None = None,
    partnerships: Result | PathLike | None = None,
    group: str | None = None,
    case: str | None = None,
    stable: str | None = None,
    casual: str | None = None,
    step: str | None = None,
    people: int | None = None,
    seed: int | None = None,
    progress: bool = False,
) -> Result:
    """Give results to a transmission model, in its own names and units.

    Args:
        target: "stisim", "epimodel", "emod" or "compartments". On the command line, --for.
        stay: A result of the calibrated `fit_duration` or of `pool`, or where it was saved.
        partners: The same, of `fit_partners`.
        partnerships: The same, of `fit_survival`.
        group: The group of `stay` and `partners`, where they have several.
        case: The case of `stay`, such as "gamma" or "year/2019". Default combined, or pooled.
        stable: For STIsim, the group of `partnerships` that is stable. Default one of that name.
        casual: The same for casual partnerships.
        step: For EpiModel, the time step. Default "1 week".
        people: For EpiModel, the size of the network. Default 10,000.
        seed: The same seed pairs the draws of separate results in the same way. Default 1.
        progress: Accepted as everywhere; nothing here is slow.
    """
    require_choice("--for", target, TARGETS)
    require_whole("--seed", seed := 1 if seed is None else seed, 0, 2**63 - 1)
    options = {"stable": stable, "casual": casual, "step": step, "people": people}
    for name, value in options.items():
        owner = "stisim" if name in ("stable", "casual") else "epimodel"
        if value is not None and target != owner:
            raise InputError(f"--{name} belongs to --for {owner}.")
    roles = {"stay": stay, "partners": partners, "partnerships": partnerships}
    results = {role: findings_of(own) for role, own in roles.items() if own is not None}
    if not results:
        raise InputError("Give at least one of --stay, --partners and --partnerships.")
    if case is not None and stay is None:
        raise InputError("--case picks a case of --stay. Give both.")
    if (stable or casual) and partnerships is None:
        raise InputError("--stable and --casual name groups of --partnerships. Give that too.")
    findings = Findings("parameters", {"target": target, "group": group, "case": case, **options})
    findings.settings["seed"] = seed
    if target == "epimodel":
        _network_settings(findings, step, people)
    supply = Supply(findings, seed)
    TARGETS[target](supply, _inputs(findings, results, group, case))
    if schema.PARAMETERS not in findings:
        reasons = (
            f"{row.parameter}: {row.reason}" for row in findings[schema.NOT_SUPPLIED].itertuples()
        )
        raise InputError(f"These results give {target} nothing. {' '.join(reasons)}")
    supply.record_draws()
    return finish(findings, *roles.values())


def _network_settings(findings: Findings, step: str | None, people: int | None) -> None:
    months = parse_span("1 week" if step is None else step, "--step")
    require_whole("--people", people := 10_000 if people is None else people, 2)
    findings.settings |= {"step_months": months, "people": people}
    findings.notes.append(
        f"The time step is {span_text(months)} (--step), in a network of {people:,} (--people)."
    )


def _inputs(
    findings: Findings, results: dict[str, Findings], group: str | None, case: str | None
) -> Inputs:
    for role, own in results.items():
        saved.require_kind(role, own)
        findings.warnings += [f"From --{role}: {text}" for text in [*own.warnings, *own.failures]]
    stay, partners, partnerships = map(results.get, saved.MAKERS)
    grouped = (stay and saved.groups_in(stay, "combined")) or (
        partners and saved.groups_in(partners, "adjusted")
    )
    if group is not None and not grouped:
        raise InputError("Neither --stay nor --partners has groups. For a pooled one, use --case.")
    inputs = Inputs(
        saved.stay_in(stay, group, case) if stay else None,
        saved.partners_in(partners, group) if partners else None,
        partnerships,
    )
    if inputs.stay and inputs.stay.returning:
        findings.notes.append(
            "People stop and return, so the stay is a career's active years, joined end to end."
        )
    if partnerships and not partnerships.settings["bootstrap"]:
        findings.warnings.append("--partnerships had no bootstrap, so its values count as exact.")
    return inputs
