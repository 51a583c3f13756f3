"""From results to a transmission model's parameters."""

from jagswrap import schema
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.files.text import quoted
from jagswrap.inputs.spans import parse_span, span_text, timescale_years
from jagswrap.methods.parameters import saved
from jagswrap.methods.parameters.supply import Supply
from jagswrap.methods.parameters.targets import TARGETS
from jagswrap.options.parameters import ParametersOptions

# For stay, partners and partnerships: each result by the label that its parameters get, if any.
type Results = dict[str, dict[str | None, Findings]]

_ONLY_FOR = {
    "stable": "stisim",
    "casual": "stisim",
    "step": "epimodel",
    "people": "epimodel",
    "timescale": "compartments",
}


def _check_options(options: ParametersOptions, results: Results) -> None:
    target, given = options.target, options.given()
    for name, owner in _ONLY_FOR.items():
        if name in given and target != owner:
            raise InputError(f"--{name} belongs to --for {owner}.")
    if not results:
        raise InputError("Give at least one of --stay, --partners and --partnerships.")
    for name in ("case", "timescale"):
        if name in given and "stay" not in results:
            raise InputError(f"--{name} applies to --stay. Give both.")
    if (options.stable or options.casual) and "partnerships" not in results:
        raise InputError("--stable and --casual name groups of --partnerships. Give that too.")
    if target == "emod" and "partnerships" not in results:
        raise InputError("EMOD takes partnership durations. Give --partnerships.")
    if target == "epimodel":
        parse_span(options.step, "--step")
    timescale_years(options.timescale)


def check(options: ParametersOptions, results: Results) -> None:
    """All that can be known once the tables are read, and before they are fitted."""
    _check_options(options, results)
    for role, several in results.items():
        if len(several) > 1 and role in TARGETS[options.target].only_one:
            raise InputError(
                f"{options.target} takes one result as --{role}, and there are "
                f"{quoted(map(str, several))}. Name the one to use."
            )
        for result in several.values():
            saved.require_kind(role, result)
            saved.chosen_group(result, role, options.group)
    everything = (result for several in results.values() for result in several.values())
    if options.group is not None and not any(map(saved.fitted_groups, everything)):
        raise InputError("Neither --stay nor --partners has groups. For a pooled one, use --case.")


def check_partnerships(options: ParametersOptions, results: Results) -> None:
    """Whether the model has the curves that it needs, which needs no bootstrap."""
    for result in results.get("partnerships", {}).values():
        TARGETS[options.target].takes["partnerships"](start(options), result)


def start(options: ParametersOptions) -> Supply:
    given = options.given()
    settings = {name: given.get(name) for name in ("target", "group", "case", *_ONLY_FOR)}
    findings = Findings("parameters", settings | {"seed": options.seed})
    if options.target == "epimodel":
        months = parse_span(options.step, "--step")
        findings.settings |= {"step_months": months, "people": options.people}
        findings.notes.append(
            f"The time step is {span_text(months)} (--step), in a network of {options.people:,} "
            "(--people)."
        )
    return Supply(findings, options.seed)


def hand_over(options: ParametersOptions, results: Results) -> Findings:
    check(options, results)
    supply, target = start(options), TARGETS[options.target]
    findings = supply.findings
    for role, give in target.takes.items():
        if role not in results and role in target.needs:
            supply.lacks(*target.needs[role])
        for label, result in results.get(role, {}).items():
            labelled = supply.of(label)
            give(labelled, _CHOOSERS[role](labelled, result, options))
    _record_groups(supply, results, options.group)
    for name, reason in target.lacks.items():
        supply.lacks(name, reason)
    if schema.PARAMETERS not in findings:
        reasons = (
            f"{row.parameter}: {row.reason}" for row in findings[schema.NOT_SUPPLIED].itertuples()
        )
        raise InputError(f"These results give {options.target} nothing. {' '.join(reasons)}")
    supply.record_draws()
    return findings


def _record_groups(supply: Supply, results: Results, wanted: str | None) -> None:
    used = {}
    for role, several in results.items():
        for label, result in several.items():
            if group := saved.chosen_group(result, role, wanted):
                used[label or f"--{role}"] = group
                if wanted is None and len(saved.fitted_groups(result)) > 1:
                    chosen = f'Of the groups of --{role}, "{group}" was used.'
                    supply.of(label).note(f"{chosen} Choose another with --group.")
    if len({group.casefold() for group in used.values()}) > 1:
        each = "; ".join(f'"{group}" for {name}' for name, group in used.items())
        supply.warn(f"The parameters come from different groups: {each}. Check that you mean this.")
    supply.findings.settings["groups_used"] = list(dict.fromkeys(used.values()))


def _stay(supply: Supply, result: Findings, options: ParametersOptions) -> saved.Stay:
    settings, case, timescale = supply.findings.settings, options.case, None
    if options.target == "compartments":
        fitted = None if "timescale" in options.given() else result.settings.get("timescale_years")
        timescale = settings["timescale_years"] = fitted or timescale_years(options.timescale)
    stay = saved.stay_in(result, options.group, case, timescale)
    is_widened = stay.source is not stay.steady
    settings["empirical"] = settings.get("empirical", False) or is_widened
    if supply.label and not is_widened:
        settings.setdefault("not_widened", []).append(supply.label)
    # What was left at its default, and would make the duration too long if it were untrue
    defaults = {
        "stopped": "nobody stops and returns",
        "eligible": "only current members were surveyed",
    }
    if made := [words for name, words in defaults.items() if name not in result.settings]:
        supply.note(f"The duration in the risk group assumes that {', and that '.join(made)}.")
    if case and stay.evidence.get(case, 0) < saved.POOR_EVIDENCE:
        supply.warn(
            f"The distribution that --case names, {case}, fits the current durations far worse "
            "than another does, so these values may be wrong. Leave --case out to use the "
            "model average."
        )
    if stay.returning:
        settings["whole_careers"] = True
        supply.note(
            "People stop and return, so the duration is the active years of a whole career."
        )
    return stay


def _partners(supply: Supply, result: Findings, options: ParametersOptions) -> saved.Source:
    return saved.partners_in(result, options.group)


def _partnerships(supply: Supply, result: Findings, options: ParametersOptions) -> Findings:
    if not result.settings["bootstrap"]:
        supply.warn("--partnerships had no bootstrap, so its values count as exact.")
    return result


_CHOOSERS = {"stay": _stay, "partners": _partners, "partnerships": _partnerships}
