"""From results to a transmission model's parameters."""

import re

from jagswrap.analyses.parameters import saved
from jagswrap.analyses.parameters.matching import match
from jagswrap.analyses.parameters.matching.tuning import Simulator
from jagswrap.analyses.parameters.options import ROLES, ParametersOptions
from jagswrap.analyses.parameters.supply import Results, Supply
from jagswrap.analyses.parameters.targets import TARGETS, emod
from jagswrap.core import schema
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.core.options.declare import names_in
from jagswrap.core.units import span_text
from jagswrap.core.wording import quoted
from jagswrap.inputs.spans import parse_share, parse_span, timescale_years

_ONLY_FOR = {
    **dict.fromkeys(("stable", "casual", "mortality", "group_ages", "clients"), "stisim"),
    **dict.fromkeys(("step", "people"), "epimodel"),
    **dict.fromkeys(emod.TYPES, "emod"),
    "timescale": "compartments",
}
# Each option that means nothing without another
_NEEDS = {
    **dict.fromkeys(("case", "timescale", "group_share"), "stay"),
    **dict.fromkeys(("stable", "casual", "match"), "partnerships"),
    **dict.fromkeys(("agents", "runs"), "match"),
    "group_ages": "group_share",
    "clients": "partners",
}
MOST_MORTALITY = 0.1


def _flag(name: str) -> str:
    return getattr(ParametersOptions, name).flag


def _check_options(options: ParametersOptions, results: Results) -> None:
    target = options.target
    given = {name for name, value in options.given().items() if value is not False}
    for name, owner in (_ONLY_FOR | {"match": "stisim"}).items():
        if name in given and target != owner:
            raise InputError(f"{_flag(name)} belongs to --for {owner}.")
    if not results:
        raise InputError("Give at least one of --stay, --partners and --partnerships.")
    for name, needed in _NEEDS.items():
        if name in given and needed not in (results if needed in ROLES else given):
            raise InputError(f"{_flag(name)} needs {_flag(needed)}. Give both.")
    labels = ["all", "none", *filter(None, results.get("partners", {}))]
    if unknown := [name for name in names_in(options.clients) if name not in labels]:
        alone = " With one result of --partners, give --clients all." * (len(labels) == 2)
        raise InputError(f'--clients "{unknown[0]}" is none of {quoted(labels)}.{alone}')
    if target == "emod" and "partnerships" not in results:
        raise InputError("EMOD takes partnership durations. Give --partnerships.")
    start(options, results)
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
        give = match.check if options.match else TARGETS[options.target].takes["partnerships"]
        give(start(options, results), result)


def _mortality(text: str | float) -> float:
    rate = parse_share(text, "--mortality", zero=True, example=1)
    if rate > MOST_MORTALITY:
        raise InputError(
            f'--mortality is a yearly death rate of at most {MOST_MORTALITY:.0%}, such as "1%"; '
            f'got "{text}".'
        )
    return rate


def _ages(text: str) -> list[int]:
    ends = re.fullmatch(r"\s*(\d\d)\s*(?:[-–:,]|to)\s*(\d\d)\s*", str(text))
    if not ends or int(ends[1]) > int(ends[2]):
        raise InputError(f'--group-ages must be a range of ages, such as "15-49"; got "{text}".')
    return [int(ends[1]), int(ends[2])]


def start(options: ParametersOptions, results: Results) -> Supply:
    given = options.given()
    settings = {name: given.get(name) for name in ("target", "group", "case", *_ONLY_FOR)}
    share, mortality = options.group_share, options.mortality
    settings |= {
        "seed": options.seed,
        "labels": [label for several in results.values() for label in several if label],
        "match": options.match or None,
        "group_share": None if share is None else parse_share(share, "--group-share"),
        "mortality": None if mortality is None else _mortality(mortality),
        "clients": names_in(options.clients),
    }
    if options.match:
        settings |= {"agents": options.agents, "runs": options.runs}
    if options.target == "stisim" and share is not None:
        settings["group_ages"] = _ages(options.group_ages)
    findings = Findings("parameters", settings)
    if share is not None:
        findings.notes.append("The intervals take --group-share as exact.")
    if options.target == "epimodel":
        months = parse_span(options.step, "--step")
        findings.settings |= {"step_months": months, "people": options.people}
        findings.notes.append(
            f"The time step is {span_text(months)} (--step), in a network of {options.people:,} "
            "(--people)."
        )
    return Supply(findings, options.seed, results)


def hand_over(options: ParametersOptions, results: Results, simulator: Simulator) -> Findings:
    check(options, results)
    if options.match:
        check_partnerships(options, results)
    supply, target = start(options, results), TARGETS[options.target]
    findings = supply.findings
    for role, give in target.takes.items():
        if role not in results and role in target.needs:
            supply.lacks(*target.needs[role])
        for label, result in results.get(role, {}).items():
            labelled = supply.of(label)
            give(labelled, _CHOOSERS[role](labelled, result, options))
    _record_groups(supply, results, options.group)
    if options.match:
        ((label, result),) = results["partnerships"].items()
        match.match(supply.of(label), result, simulator)
    target.finish(supply)
    for name, reason in target.lacks.items():
        if name not in supply.covered:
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
        fitted = None if "timescale" in options.given() else result.assumptions.timescale_years
        timescale = settings["timescale_years"] = fitted or timescale_years(options.timescale)
    if options.target == "stisim":
        stay = saved.lognormal_stay_in(result, options.group, case)
    else:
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
    if made := [words for name, words in defaults.items() if name not in result.given]:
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
