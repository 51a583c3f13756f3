"""`jagswrap.fit_partners`."""

from dataclasses import asdict

from jagswrap.analyses.partners.assumptions import (
    Assumptions,
    check_recall,
    parse_classes,
    printed_recall,
    recall_months,
)
from jagswrap.analyses.partners.calibrated import CalibratedPartners
from jagswrap.analyses.partners.counted import (
    other_people,
    record_counts,
    require_counts,
    same_people,
)
from jagswrap.analyses.partners.from_records import (
    compare_with_count,
    compare_with_mean,
    duration_from,
    matching_groups,
)
from jagswrap.analyses.partners.options import PartnersOptions
from jagswrap.analyses.partners.paper import PaperPartners
from jagswrap.analyses.partners.rates import PartnershipDuration, assumed_duration
from jagswrap.api.doubts import weighs_doubts
from jagswrap.api.public import public
from jagswrap.api.result import findings_of
from jagswrap.api.running import Prepared, progress_of, sampled
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Message, about, message
from jagswrap.core.names import option
from jagswrap.core.options.declare import Purpose
from jagswrap.core.schema import MOST_MOVED
from jagswrap.inputs.spans import parse_span_range, parse_unit
from jagswrap.inputs.tables.summaries import read_summaries
from jagswrap.methods.fitting.analysis import analyse, check_jobs
from jagswrap.methods.fitting.evidence import evidence_for, start_findings
from jagswrap.methods.fitting.group import Group, count_group, without_conflicts
from jagswrap.methods.fitting.model import Model
from jagswrap.sampling.runner import Sampler

MOST_AT_TOP = 0.03  # the proportion of people, for each count in the highest category


@public(PartnersOptions)
def fit_partners(options: PartnersOptions) -> Findings:
    """Estimate the rate of partner change and the number of current partners.

    Partners reported for a recall period include those held at its start and those gained during
    it. So mean count = rate × (recall + duration), and current partners = rate × duration.

    Returns:
        A Result, whose `summary()` has the quantities "rate" and "current". The rows to quote are
        "counted" where new partnerships were counted, and otherwise "adjusted".

    Examples:
        >>> clients = {"partners": ["0", "1", "2", "3-4", "5+"], "count": [40, 110, 70, 55, 25]}
        >>> result = jagswrap.fit_partners(clients, recall="30 days", duration="4 months")
        >>> adjusted = result.summary().query("case == 'adjusted'")
    """
    return sampled(prepare(options), options)


@weighs_doubts
def prepare(options: PartnersOptions) -> Prepared:
    findings = start_findings("partners", options)
    per = parse_unit(options.per, option.per)
    classes = () if options.classes is None else tuple(parse_classes(options.classes))
    if classes:
        findings.say("partners.classes", sizes=classes)
    duration_source = options.duration_from
    if duration_source is None and options.duration is None:
        duration_source = options.count_from
    if (options.duration is None) == (duration_source is None):
        raise refusal("partners.duration-needed", twice=options.duration is not None)
    summaries = read_summaries(options.mean, options.median, options.quartiles, None, options.sd)
    evidence = evidence_for(
        findings, options, None, lambda _: summaries, False, progress_of(options.progress)
    )
    if classes and not all(
        one.table or one.summaries.sd or len(one.summaries.quantiles) > 1 for one in evidence
    ):
        raise refusal("partners.classes-need-spread")
    recall = recall_months(findings, options, evidence[0])
    names = [one.group for one in evidence]
    survival = None if duration_source is None else findings_of(duration_source)
    assumed = survival if survival and survival.kind == "assumed" else None
    survival = None if assumed else survival
    if assumed:
        durations = dict.fromkeys(names, assumed_duration(assumed, options.seed))
    elif survival:
        matches = matching_groups(survival, names, findings)
        durations = {name: duration_from(survival, matches[name], findings) for name in names}
    else:
        typed = PartnershipDuration(*parse_span_range(options.duration or "", option.duration))
        durations = dict.fromkeys(names, typed)
    counting = survival if options.count_from is None else findings_of(options.count_from)
    counted = same_people(findings, counting) if counting else None
    if counting and options.count_from is not None:  # the user vouches for it
        counted = counted or matching_groups(counting, names, findings)
    if counting and counted:
        require_counts(counting, counted, classes)
    shortest = min(duration.low for duration in durations.values())
    longest = max(duration.high for duration in durations.values())
    check_recall(findings, printed_recall(options, evidence[0]), recall, (shortest + longest) / 2)
    findings.assumptions = Assumptions(
        **asdict(findings.assumptions),
        recall_months=recall,
        duration_months=(shortest, longest),
        duration_from=survival.origin.records if survival else None,
        duration_family=assumed.assumptions.family if assumed else None,
        classes=classes,
        count_from=counting.origin.records if counting and counted else None,
        form=options.form if options.method == "paper" else None,
    )
    if counting and counted and (differ := other_people(findings, counting, counted)):
        raise refusal("partners.count-of-others", differ=differ)

    model: Model
    groups = [count_group(one) for one in evidence]
    if options.method == "paper":
        model = PaperPartners(recall, durations, per, options.form, activity_classes=classes)
    else:
        published = (one.name for one in options.given_for(Purpose.SUMMARIES))
        findings.given |= {name: str(getattr(options, name)) for name in published}
        model = calibrated = CalibratedPartners(recall, durations, per, classes)
        if not summaries:
            groups = [without_conflicts(findings, group, calibrated.check) for group in groups]
    if timed := next((one.unit for one in evidence if one.unit), None):
        findings.say("partners.heading-has-time", unit=timed)
    _caution_of_duration(findings)
    for group in groups if options.column is None else ():
        findings.messages += about(group.name, _closed_top(group))
    if any(one.id == "partners.closed-top" for one in findings.messages):  # it says more
        findings.messages = [one for one in findings.messages if one.id != "tables.top-closed"]
    findings.as_read = [one.to_dict() for one in evidence]

    def fit(findings: Findings, sampler: Sampler) -> None:
        analyse(findings, groups, model, sampler)
        compare_with_mean(findings, names, per)
        if counting and counted:
            record_counts(findings, counting, counted, per)
        elif survival:
            compare_with_count(findings, survival, matches, per, sampler.seed)

    return Prepared(
        findings,
        fit,
        check=lambda: check_jobs(groups, model),
        stops_when_enough=options.method == "calibrated",
        would_take=lambda other: (
            None if counted or not same_people(findings, other) else "count_from"
        ),
    )


def _caution_of_duration(findings: Findings[Assumptions]) -> None:
    """No interval allows for one that was typed as one value, or for its differing by class."""
    assumed = findings.assumptions
    low, high = assumed.duration_months
    halved, doubled = (assumed.rate_factor((low + high) / 2, longer) - 1 for longer in (0.5, 2))
    if halved <= MOST_MOVED:
        return
    if low == high and not assumed.duration_from:
        findings.say("partners.duration-assumed", months=low, move=halved, doubled=doubled)
    if assumed.classes:
        findings.say("partners.classes-flattened")


def _closed_top(group: Group) -> list[Message]:
    """Real counts thin out before they end, so a table that stops short has been cut or capped."""
    table = group.evidence.table
    if table is None or group.evidence.summaries.mean or group.partition.open_top:
        return []
    low, top = group.partition.bounds()[-1]
    if table.shares[-1] / (top - low + 1) < MOST_AT_TOP:
        return []
    return [
        message("partners.closed-top", most=int(top), start=int(low), proportion=table.shares[-1])
    ]
