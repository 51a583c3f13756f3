"""`jagswrap.fit_partners`."""

from jagswrap.api.public import public
from jagswrap.api.result import findings_of
from jagswrap.api.running import Prepared, progress_of, sampled
from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.spans import parse_span_range, parse_unit
from jagswrap.inputs.tables.summaries import read_summaries
from jagswrap.methods.calibrated.partners import CalibratedPartners
from jagswrap.methods.fitting.activity_classes import parse_classes
from jagswrap.methods.fitting.analysis import analyse, check_jobs
from jagswrap.methods.fitting.counted_rate import compare_with_count, compare_with_mean
from jagswrap.methods.fitting.evidence import evidence_for, start_findings
from jagswrap.methods.fitting.group import count_group, without_conflicts
from jagswrap.methods.fitting.model import Model
from jagswrap.methods.fitting.partner_rates import PartnershipDuration
from jagswrap.methods.fitting.recall import recall_months
from jagswrap.methods.fitting.saved_durations import duration_from, matching_groups
from jagswrap.methods.paper.partners import PaperPartners
from jagswrap.options.declare import Purpose
from jagswrap.options.tables import PartnersOptions
from jagswrap.sampling.runner import Sampler


@public(PartnersOptions)
def fit_partners(options: PartnersOptions) -> Findings:
    """Estimate the rate of partner change and the number of current partners.

    Partners reported for a recall period include those held at its start and those gained during
    it. So mean count = rate × (recall + duration), and current partners = rate × duration.

    Returns:
        A Result, whose `summary()` has the quantities "rate" and "current". The rows to quote are
        "adjusted".

    Examples:
        >>> clients = {"partners": ["0", "1", "2", "3-4", "5+"], "count": [40, 110, 70, 55, 25]}
        >>> result = jagswrap.fit_partners(clients, recall="30 days", duration="4 months")
        >>> adjusted = result.summary().query("case == 'adjusted'")
    """
    return sampled(prepare(options), options)


def prepare(options: PartnersOptions) -> Prepared:
    findings = start_findings("partners", options)
    per = parse_unit(options.per, "--per")
    classes = () if options.classes is None else tuple(parse_classes(options.classes))
    if classes:
        findings.settings["classes"] = list(classes)
        sizes = ", ".join(f"{100 * size:.3g}%" for size in classes)
        findings.notes.append(f"From the least active to the most, the classes hold {sizes}.")
    if options.preset:
        findings.settings["preset"] = options.preset
    if (options.duration is None) == (options.duration_from is None):
        lack = (
            "is missing. Give it" if options.duration is None else "was given twice. Give it only"
        )
        raise InputError(
            f'The mean duration of a partnership {lack} as --duration "4 months", or as '
            "--duration-from with a result of `jagswrap survival`."
        )
    summaries = read_summaries(options.mean, options.median, options.quartiles, None, options.sd)
    evidence = evidence_for(
        findings, options, None, lambda _: summaries, False, progress_of(options.progress)
    )
    if classes and not all(
        one.table or one.summaries.sd or len(one.summaries.quantiles) > 1 for one in evidence
    ):
        raise InputError(
            "--classes needs to know how much people differ, which a mean or a median alone does "
            "not say. Give a table, --sd or --quartiles."
        )
    recall = recall_months(findings, options, evidence[0])
    names = [one.group for one in evidence]
    survival = None if options.duration_from is None else findings_of(options.duration_from)
    if survival:
        matches = matching_groups(survival, names, findings)
        durations = {name: duration_from(survival, matches[name], findings) for name in names}
    else:
        typed = PartnershipDuration(*parse_span_range(options.duration or "", "--duration"))
        durations = dict.fromkeys(names, typed)
    shortest = min(duration.low for duration in durations.values())
    longest = max(duration.high for duration in durations.values())
    findings.settings |= {"recall_months": recall, "duration_months": [shortest, longest]}

    model: Model
    groups = [count_group(one) for one in evidence]
    if options.method == "paper":
        findings.settings["form"] = options.form
        model = PaperPartners(recall, durations, per, options.form, activity_classes=classes)
    else:
        published = (option.name for option in options.given_for(Purpose.SUMMARIES))
        findings.settings |= {name: str(getattr(options, name)) for name in published}
        model = calibrated = CalibratedPartners(recall, durations, per, classes)
        if not summaries:
            groups = [without_conflicts(findings, group, calibrated.check) for group in groups]
    if timed := next((one.unit for one in evidence if one.unit), None):
        findings.warnings.append(
            f"The table's heading speaks of {timed}, but its categories were taken for numbers of "
            "partners. For lengths of time, use `jagswrap duration`."
        )
    findings.as_read = [one.to_dict() for one in evidence]

    def fit(findings: Findings, sampler: Sampler) -> None:
        analyse(findings, groups, model, sampler)
        compare_with_mean(findings, names, per)
        if survival:
            compare_with_count(findings, survival, matches, per)

    return Prepared(findings, fit, lambda: check_jobs(groups, model))
