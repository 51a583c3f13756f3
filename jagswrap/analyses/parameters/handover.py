"""From results to a transmission model's parameters."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from jagswrap.analyses.duration.options import DurationOptions
from jagswrap.analyses.parameters import durations, saved, sheets
from jagswrap.analyses.parameters.assumptions import Assumptions, Results, assumptions_of
from jagswrap.analyses.parameters.imbalance import give_imbalances
from jagswrap.analyses.parameters.matching import match
from jagswrap.analyses.parameters.matching.simulator import Simulator
from jagswrap.analyses.parameters.model import ModelParameters
from jagswrap.analyses.parameters.options import ParametersOptions
from jagswrap.analyses.parameters.supplied import Supplied, supplied_by
from jagswrap.analyses.parameters.table import UNLABELLED, Estimates, ParameterTable
from jagswrap.analyses.parameters.targets import TARGETS
from jagswrap.core import schema
from jagswrap.core.assumptions import Sampling
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about, worded
from jagswrap.core.names import COMMAND_LINE, STUDY, Voice
from jagswrap.inputs.spans import timescale_years
from jagswrap.inputs.vocabulary import is_only
from jagswrap.methods.quantities.joint import Joint
from jagswrap.report.contents import headline_for, sensitivities
from jagswrap.report.headline import Line, assumed_line, assumed_span, rows_of
from jagswrap.report.terms import OF_ENTRANTS_IN_A_TABLE, TIMESCALE

# A compartmental model has no names of its own, so a study's rows are known by these words.
_TOPICS = {
    "group sizes": r"\bsizes?\b|\bshares?\b",
    "other groups' rates": r"turnover|partner (?:change|numbers)",
    "exit_rate": r"turnover|exit",
    "partner_change_rate": r"partner (?:change|numbers)",
    "mixing": r"mixing",
    "sex acts": r"\bacts\b",
    "condom use": r"condom",
}


def checked(options: ParametersOptions, results: Results, supplied: Supplied) -> Assumptions:
    """All that can be known once the tables are read, and before they are fitted."""
    assumed = assumptions_of(options, results, supplied)
    for role, several in results.items():
        if len(several) > 1 and role in TARGETS[assumed.target].only_one:
            raise refusal(
                "parameters.only-one", target=assumed.target, role=role, labels=list(several)
            )
        for result in several.values():
            saved.require_kind(role, result)
            saved.parts_of(result, role, assumed)
    everything = (result for several in results.values() for result in several.values())
    if assumed.group is not None and not any(map(saved.fitted_groups, everything)):
        raise refusal("parameters.no-groups")
    return assumed


def check_partnerships(assumed: Assumptions, results: Results) -> None:
    """Whether the model has the curves that it needs, which needs no bootstrap."""
    for result in results.get("partnerships", {}).values():
        give = match.check if assumed.match else TARGETS[assumed.target].takes["partnerships"]
        give(_start(assumed, results, Joint(0), Supplied()), result)


def _start(
    assumed: Assumptions, results: Results, joint: Joint, supplied: Supplied
) -> ModelParameters:
    findings = Findings("parameters", assumptions=assumed, sampling=Sampling(joint.seed))
    if assumed.group_share and not assumed.share_from:
        findings.say("parameters.share-exact")
    if assumed.step_months:
        findings.say("parameters.time-step", months=assumed.step_months, people=assumed.people)
    return ModelParameters(findings, results, ParameterTable(joint), supplied)


def _assumed_lines(assumed: Assumptions) -> Iterator[Line]:
    if assumed.group_share and not assumed.share_from:
        yield assumed_line(
            "proportion who are in the risk group", assumed.group_share, "proportion"
        )
    if assumed.growth:
        yield assumed_line("growth of the population", 100 * math.expm1(assumed.growth), "% a year")
    if assumed.mortality:
        yield assumed_line("death rate of adults", assumed.mortality, "per year")
    if assumed.step_months:
        yield assumed_span("time step", assumed.step_months, assumed.step_months)
        yield assumed_line("size of the network", assumed.people, "people")


def hand_over(
    options: ParametersOptions,
    results: Results,
    simulator: Simulator,
    joint: Joint,
    voice: Voice = COMMAND_LINE,
) -> ModelParameters:
    """`voice` is for the cells of tables."""
    supplied = supplied_by(options, joint)
    assumed = checked(options, results, supplied)
    if assumed.match:
        check_partnerships(assumed, results)
    model, target = _start(assumed, results, joint, supplied), TARGETS[assumed.target]
    model.findings.given = {name: options.given().get(name) for name in ("step", "timescale")}
    for role, give in target.takes.items():
        if role not in results and role in target.needs:
            model.lacks(*target.needs[role])
        for label, result in results.get(role, {}).items():
            for part in saved.parts_of(result, role, assumed):
                in_hand = model.of(role, label, part)
                give(in_hand, _chosen(in_hand, role, result))
            _record_rest(model.of(role, label), result, voice)
    give_imbalances(model)
    model.table.assume("", _assumed_lines(assumed))
    _record_groups(model)
    target.start(model)
    if assumed.match:
        ((label, result),) = results["partnerships"].items()
        match.match(model.of("partnerships", label), result, simulator)
    target.finish(model)
    return model


def finished(model: ModelParameters, voice: Voice = COMMAND_LINE, beside: str = "") -> Findings:
    """`beside` describes a study's own parameters, which may be some of what the model lacks."""
    target, table = model.assumed.target, model.table
    for names, reason in TARGETS[target].lacks.items():
        left = [name for name in names.split(", ") if name not in model.covered]
        if left and names not in model.covered:
            model.lacks(", ".join(left), reason)
    if not table.rows and not beside:
        raise refusal("parameters.nothing-given", target=target, missing=model.missing)
    table.write_to(model.findings)
    now = {row["parameter"]: row for row in table.rows}  # any conditions have been applied
    for row in model.findings.rows:
        if row["case"] == target:
            own = now[row["quantity"]]
            row |= {"estimate": float(own["value"])} | {
                end: float(own[end]) for end in ("lower", "upper")
            }
    for name, reason in model.missing:
        if name in _TOPICS and re.search(_TOPICS[name], beside.casefold()):
            continue
        cell = worded(reason, voice)
        row = {"parameter": name, "reason": cell.replace("`", "") if voice is STUDY else cell}
        model.findings.append(sheets.NOT_SUPPLIED, [row])
    return model.findings


def _record_rest(model: ModelParameters, result: Findings, voice: Voice) -> None:
    """What belongs to a result as a whole: any trend, its assumed inputs and its sensitivities."""
    if (trend := saved.posterior_of(result, "pooled").get("trend")) is not None:
        source = Estimates("stay", saved.citation(result, "pooled"), {})
        meaning = OF_ENTRANTS_IN_A_TABLE["trend"]
        model.give("trend", trend, "proportion a decade", meaning, source, "change in duration")
    if saved.is_pooled(result) and model.assumed.case is None:
        (row,) = rows_of(result, "new-survey", "duration")
        model.say("parameters.median-survey", lower=row["lower"], upper=row["upper"])
    own = (line for line in headline_for(result).lines if line.what != TIMESCALE)
    model.table.assume(model.step, own)  # the model has its own timescale, or none
    assumed, parts = model.assumed, saved.parts_of(result, model.role, model.assumed)
    group = parts[0].group if len(parts) == 1 and voice is not STUDY else None
    case = "lognormal" if assumed.lognormal_fit else assumed.case
    changes = sensitivities(result, model.label or model.role, voice, group, case)
    if assumed.timescale_years not in (None, getattr(result.assumptions, "timescale_years", None)):
        changes = changes[changes["quantity"] != "exit rate"]  # that is another timescale's
    for row in model.table.rows:
        if row["step"] == model.step and "net_exit_rate" in row["parameter"]:
            # Deaths stay as they are, so what is left moves by a larger proportion.
            is_own = (changes["quantity"] == "exit rate") & (changes["group"] == row["group"])
            changes.loc[is_own, "change"] *= 1 + assumed.mortality / row["value"]
    model.findings.append(schema.SENSITIVITIES, changes)


def pass_on(findings: Findings[Assumptions], results: Results) -> None:
    """Carry the results' messages over to what was made from them."""
    for role, several in results.items():
        for label, result in several.items():
            findings.messages += about(label or UNLABELLED[role], result.said)


def _record_groups(model: ModelParameters) -> None:
    used = []
    for role, several in model.results.items():
        for label, result in several.items():
            first, *others = saved.parts_of(result, role, model.assumed)
            if (group := first.group) and not others:
                used.append((group, label, role))
                if is_only(group, "total") and len(saved.fitted_groups(result)) > 1:
                    model.of(role, label).say("parameters.total-used", role=role, group=group)
    groups = tuple(dict.fromkeys(group for group, *_ in used))
    if len({group.casefold() for group in groups}) > 1:
        model.say("parameters.different-groups", used=used)
    model.found(groups_used=groups)


def _durations(model: ModelParameters, result: Findings) -> durations.Durations:
    assumed, part, timescale = model.assumed, model.part, None
    if assumed.target == "compartments":
        timescale = (
            assumed.new_timescale_years
            or result.assumptions.timescale_years
            or timescale_years(DurationOptions.timescale.default)
        )
    if assumed.target == "stisim":
        chosen = durations.lognormal_in(result, part.group, part.case)
    else:
        chosen = durations.durations_in(result, part.group, part.case, timescale)
    is_widened = chosen.estimates is not chosen.steady
    model.found(timescale_years=timescale, empirical=assumed.empirical or is_widened)
    if model.label and not is_widened and model.label not in assumed.not_widened:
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
    growth = (
        getattr(result.assumptions, "growth", 0.0) if assumed.growth is None else assumed.growth
    )
    if growth and assumed.group_share:
        model.found(entry_growth=growth)
    return replace(chosen, growth=growth)


def _chosen(model: ModelParameters, role: str, result: Findings) -> object:
    """What a target takes from a result in this role."""
    if role == "stay":
        return _durations(model, result)
    if role == "partners":
        return saved.partners_in(result, model.part.group, model.label or role, model.joint)
    if not result.sampling.bootstrap:
        model.say("parameters.no-bootstrap")
    return result
