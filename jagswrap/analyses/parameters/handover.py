"""From results to a transmission model's parameters."""

from collections.abc import Iterator

from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.analyses.parameters import durations, saved, sheets
from jagswrap.analyses.parameters.assumptions import Assumptions, Results, assumptions_of
from jagswrap.analyses.parameters.matching import match
from jagswrap.analyses.parameters.matching.simulator import Simulator
from jagswrap.analyses.parameters.options import ParametersOptions
from jagswrap.analyses.parameters.table import UNLABELLED, ModelParameters, ParameterTable
from jagswrap.analyses.parameters.targets import TARGETS
from jagswrap.core import schema
from jagswrap.core.assumptions import Sampling
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about, worded
from jagswrap.core.names import COMMAND_LINE, STUDY, Voice
from jagswrap.inputs.spans import timescale_years
from jagswrap.inputs.vocabulary import is_only
from jagswrap.report.contents import headline_for, sensitivities
from jagswrap.report.headline import Line, assumed_line, assumed_span
from jagswrap.report.terms import TIMESCALE


def checked(options: ParametersOptions, results: Results) -> Assumptions:
    """All that can be known once the tables are read, and before they are fitted."""
    assumed = assumptions_of(options, results)
    for role, several in results.items():
        if len(several) > 1 and role in TARGETS[assumed.target].only_one:
            raise refusal(
                "parameters.only-one", target=assumed.target, role=role, labels=list(several)
            )
        for result in several.values():
            saved.require_kind(role, result)
            saved.chosen_group(result, role, assumed.group)
    everything = (result for several in results.values() for result in several.values())
    if assumed.group is not None and not any(map(saved.fitted_groups, everything)):
        raise refusal("parameters.no-groups")
    return assumed


def check_partnerships(assumed: Assumptions, results: Results) -> None:
    """Whether the model has the curves that it needs, which needs no bootstrap."""
    for result in results.get("partnerships", {}).values():
        give = match.check if assumed.match else TARGETS[assumed.target].takes["partnerships"]
        give(_start(assumed, results, seed=0), result)


def _start(assumed: Assumptions, results: Results, seed: int) -> ModelParameters:
    findings = Findings("parameters", assumptions=assumed, sampling=Sampling(seed))
    if assumed.group_share:
        findings.say("parameters.share-exact")
    if assumed.step_months:
        findings.say("parameters.time-step", months=assumed.step_months, people=assumed.people)
    return ModelParameters(findings, results, ParameterTable(seed))


def _assumed_lines(assumed: Assumptions) -> Iterator[Line]:
    if assumed.group_share:
        yield assumed_line(
            "proportion who are in the risk group", assumed.group_share, "proportion"
        )
    if assumed.mortality:
        yield assumed_line("death rate of adults", assumed.mortality, "per year")
    if assumed.step_months:
        yield assumed_span("time step", assumed.step_months, assumed.step_months)
        yield assumed_line("size of the network", assumed.people, "people")


def hand_over(
    options: ParametersOptions, results: Results, simulator: Simulator, voice: Voice = COMMAND_LINE
) -> Findings[Assumptions]:
    """`voice` is for the cells of tables."""
    assumed = checked(options, results)
    if assumed.match:
        check_partnerships(assumed, results)
    model, target = _start(assumed, results, options.seed), TARGETS[assumed.target]
    model.findings.given = {name: options.given().get(name) for name in ("step", "timescale")}
    for role, give in target.takes.items():
        if role not in results and role in target.needs:
            model.lacks(*target.needs[role])
        for label, result in results.get(role, {}).items():
            labelled = model.of(role, label)
            give(labelled, _chosen(labelled, role, result))
            own = (line for line in headline_for(result).lines if line.what != TIMESCALE)
            model.table.assume(labelled.step, own)  # the model has its own timescale, or none
    model.table.assume("", _assumed_lines(assumed))
    _record_groups(model)
    if assumed.match:
        ((label, result),) = results["partnerships"].items()
        match.match(model.of("partnerships", label), result, simulator)
    target.finish(model)
    for name, reason in target.lacks.items():
        if name not in model.covered:
            model.lacks(name, reason)
    if not model.table.rows:
        raise refusal("parameters.nothing-given", target=assumed.target, missing=model.missing)
    model.table.write_to(model.findings)
    for name, reason in model.missing:
        cell = worded(reason, voice)
        row = {"parameter": name, "reason": cell.replace("`", "") if voice is STUDY else cell}
        model.findings.append(sheets.NOT_SUPPLIED, [row])
    return model.findings


def pass_on(findings: Findings[Assumptions], results: Results, voice: Voice = COMMAND_LINE) -> None:
    """Carry the results' messages and sensitivities over to what was made from them."""
    for role, several in results.items():
        for label, result in several.items():
            step = label or UNLABELLED[role]
            findings.messages += about(step, result.said)
            used = saved.chosen_group(result, role, findings.assumptions.group)
            findings.append(schema.SENSITIVITIES, sensitivities(result, label or role, voice, used))


def _record_groups(model: ModelParameters) -> None:
    used = []
    for role, several in model.results.items():
        for label, result in several.items():
            if group := saved.chosen_group(result, role, model.assumed.group):
                used.append((group, label, role))
                if is_only(group, "total") and len(saved.fitted_groups(result)) > 1:
                    model.of(role, label).say("parameters.total-used", role=role, group=group)
    groups = tuple(dict.fromkeys(group for group, *_ in used))
    if len({group.casefold() for group in groups}) > 1:
        model.say("parameters.different-groups", used=used)
    model.found(groups_used=groups)


def _durations(model: ModelParameters, result: Findings) -> durations.Durations:
    assumed, timescale = model.assumed, None
    if assumed.target == "compartments":
        timescale = (
            assumed.new_timescale_years
            or result.assumptions.timescale_years
            or timescale_years(DurationOptions.timescale.default)
        )
    if assumed.target == "stisim":
        chosen = durations.lognormal_in(result, assumed.group, assumed.case)
    else:
        chosen = durations.durations_in(result, assumed.group, assumed.case, timescale)
    is_widened = chosen.estimates is not chosen.steady
    model.found(timescale_years=timescale, empirical=assumed.empirical or is_widened)
    if model.label and not is_widened:
        model.found(not_widened=(*assumed.not_widened, model.label))
    # Either would make the duration too long if it were untrue. Pooling always assumes both.
    one_spell, only_current = (
        not getattr(result.assumptions, name, 0) for name in ("stopped", "eligible")
    )
    if one_spell or only_current:
        model.say("parameters.duration-assumes", one_spell=one_spell, only_current=only_current)
    if assumed.case and chosen.evidence.get(assumed.case, 0) < durations.POOR_EVIDENCE:
        model.say("parameters.poor-case", case=assumed.case)
    if chosen.returning:
        model.found(whole_careers=True)
        model.say("parameters.whole-careers")
    return chosen


def _chosen(model: ModelParameters, role: str, result: Findings) -> object:
    """What a target takes from a result in this role."""
    if role == "stay":
        return _durations(model, result)
    if role == "partners":
        return saved.partners_in(result, model.assumed.group)
    if not result.sampling.bootstrap:
        model.say("parameters.no-bootstrap")
    return result
