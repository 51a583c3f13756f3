"""`jagswrap.fit_duration`."""

from jagswrap.api.public import public
from jagswrap.api.running import Prepared, progress_of, sampled
from jagswrap.errors import InputError, require_positive
from jagswrap.findings import Findings
from jagswrap.inputs.spans import parse_unit
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.summaries import Summaries, read_summaries
from jagswrap.methods.calibrated.assumptions import calibrated_model
from jagswrap.methods.calibrated.duration import CalibratedDuration
from jagswrap.methods.calibrated.readings import record_mixed_weights
from jagswrap.methods.fitting.analysis import analyse, check_jobs
from jagswrap.methods.fitting.evidence import evidence_for, start_findings
from jagswrap.methods.fitting.group import Group, duration_group, without_conflicts
from jagswrap.methods.fitting.model import Model
from jagswrap.methods.paper.crude import record_crude
from jagswrap.methods.paper.settings import paper_model
from jagswrap.options.declare import Purpose
from jagswrap.options.tables import DurationOptions
from jagswrap.sampling.runner import Sampler
from jagswrap.schema import DURATION_DISTRIBUTIONS, EMPIRICAL_SD


@public(DurationOptions)
def fit_duration(options: DurationOptions) -> Findings:
    """Estimate the mean duration in a risk group, in years, from current durations.

    A cross-sectional survey asks how long people have been in the group, and meets those with long
    durations more often. The calibrated method corrects for this length-biased sampling: if
    durations have survival function S and mean m, current durations have the density S(t) / m.

    Returns:
        A Result, whose `summary()` has the quantities "duration" and "turnover". Under the
        calibrated method it also has "matched_exit_rate", for a compartmental model. There the rows
        "combined" are the Bayesian model average in a steady state, and "empirical" allows for the
        errors seen in real populations too. The paper's method has rows for each stage.

    Examples:
        >>> years = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}
        >>> result = jagswrap.fit_duration(years, method="calibrated", iterations=2000)
        >>> to_quote = result.summary().query("case == 'empirical'")
        >>> figure = result.plot()
    """
    return sampled(prepare(options), options)


def prepare(options: DurationOptions) -> Prepared:
    findings = start_findings("duration", options)
    unit = None if options.unit is None else parse_unit(options.unit, "--unit")
    if unit is not None:
        findings.settings["unit"] = unit
    _check_interruptions(options)
    median = None if options.median is False else options.median
    if options.method == "calibrated" and median is True:
        raise InputError('Here --median needs the published value, such as "4 years".')

    def typed_in(bare_unit: str | None) -> Summaries:
        if options.method == "paper":
            return Summaries()
        return read_summaries(
            options.mean, median, options.quartiles, bare_unit or "years", options.sd
        )

    evidence = evidence_for(findings, options, unit, typed_in, True, progress_of(options.progress))
    model: Model
    if options.method == "paper":
        model = paper = paper_model(options)
        groups = [duration_group(one, options.edges, "paper") for one in evidence]
        findings.settings |= paper.settings
        if median is not None:
            record_crude(findings, groups, median, unit)
    else:
        model, groups = _calibrated(findings, options, evidence, bool(typed_in(unit)))
    if options.table is not None and any(one.unit is None for one in evidence):
        findings.warnings.append(
            "The table names no unit of time, so it was taken to be in years. Give --unit to "
            "state it."
        )
    findings.as_read = [one.to_dict() | {"unit": one.unit or "years"} for one in evidence]
    is_unknown = options.edges == "unknown"
    findings.settings["edges"] = "unknown" if is_unknown else groups[0].partition.reading
    if options.edges is not None:
        findings.settings["edges_given"] = True

    def fit(findings: Findings, sampler: Sampler) -> None:
        analyse(findings, groups, model, sampler)
        if is_unknown and isinstance(model, CalibratedDuration):
            for group in groups:
                record_mixed_weights(findings, group, model)

    cases = [*DURATION_DISTRIBUTIONS, "combined", "empirical"]
    return Prepared(findings, fit, lambda: check_jobs(groups, model), cases=cases)


def _check_interruptions(options: DurationOptions) -> None:
    about_stops = options.stage == "interruption" or {"stopped_n", "gap"} & options.given().keys()
    if about_stops and options.stopped is None:
        raise InputError('Give the proportion who ever stopped, as in --stopped "45%".')
    if options.stopped_n is not None:
        require_positive("--stopped-n", options.stopped_n)


def _calibrated(
    findings: Findings, options: DurationOptions, evidence: list[Evidence], summaries_typed: bool
) -> tuple[Model, list[Group]]:
    model = calibrated_model(
        options.growth,
        options.delay,
        options.stopped,
        options.stopped_n,
        options.gap,
        whole_mean=options.edges is not None,
        eligible=options.eligible,
        timescale=options.timescale,
    )
    findings.settings |= {"timescale_years": model.timescale, "empirical_sd": EMPIRICAL_SD}
    groups = [duration_group(one, options.edges, "completed") for one in evidence]
    for group in groups:
        if group.evidence.table is None and not model.step(group.evidence):
            group.others.clear()
    assumed = [one.name for one in options.given_for(Purpose.SUMMARIES, Purpose.CALIBRATED)]
    findings.settings |= {
        name: str(value)
        for name, value in options.given().items()
        if name in (*assumed, "median", "stopped", "stopped_n") and value is not False
    }
    if not summaries_typed:
        groups = [without_conflicts(findings, group, model.check) for group in groups]
    if steps := {model.step(group.evidence) for group in groups if group.evidence.summaries}:
        findings.settings["answer_step_years"] = sorted(steps)
    return model, groups
