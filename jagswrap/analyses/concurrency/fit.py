"""`jagswrap.measure_concurrency`."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from jagswrap.analyses.concurrency.assumptions import Assumptions
from jagswrap.analyses.concurrency.date_error import DateError
from jagswrap.analyses.concurrency.estimates import Sample, record_date_error, record_estimates
from jagswrap.analyses.concurrency.measures import (
    DHS_RULE,
    POINT_MONTHS,
    TIE_RULES,
    YEAR_MONTHS,
    Partnerships,
    paper_measures,
)
from jagswrap.analyses.concurrency.options import ConcurrencyOptions
from jagswrap.api.doubts import weigh_doubts
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, before_bootstrap, progress_of
from jagswrap.core import schema
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, ShowProgress, within
from jagswrap.core.messages import about, message
from jagswrap.core.options.declare import Purpose, names_in
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.inputs.records.people.covariates import read_design, read_levels
from jagswrap.inputs.records.people.respondents import Respondents, match, require_one_weight
from jagswrap.inputs.records.reader import Records
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.methods.records.accounting import record_exclusion_bounds
from jagswrap.methods.records.bootstrap import Bootstrap
from jagswrap.methods.records.survey import (
    Survey,
    layout_of,
    read_survey,
    record_reading,
    start_findings,
)

MOST_KINDS = 12
FLAG = "Point prevalence matches DHS's flag"


@public(ConcurrencyOptions)
def measure_concurrency(options: ConcurrencyOptions) -> Findings:
    """Measure how often partnerships overlap, from their dates of first and last sex.

    Returns:
        A Result, whose `summary()` has each measure twice, with bootstrap intervals. Under the
        "strict" rule equal dates are no overlap, and under the "inclusive" rule they are.

    Examples:
        >>> files = jagswrap.examples()
        >>> result = jagswrap.measure_concurrency(
        ...     "partnerships.csv", respondents="respondents.csv", window="12 months", unit="months"
        ... )
        >>> prevalence = result.summary().query("quantity == 'point_prevalence'")
    """
    return _analyse(options, progress_of(options.progress))


def prepare(options: ConcurrencyOptions) -> Prepared:
    return before_bootstrap(_analyse, options)


def _analyse(options: ConcurrencyOptions, show_progress: ShowProgress) -> Findings:
    findings = _estimate(options, show_progress)
    weigh_doubts(findings, options, lambda other: _estimate(other, progress_of(False)))
    return findings


def _estimate(options: ConcurrencyOptions, show_progress: ShowProgress) -> Findings:
    sizes = [one for one in options.given_for(Purpose.DATE_ERROR) if one.name != "date_error"]
    if sizes and not options.date_error:
        raise refusal("concurrency.date-error-needed", name=sizes[0].name)
    if options.ongoing_if and not options.to_interview:
        raise refusal("concurrency.to-interview-needed")
    by = names_in(options.by)
    layout = layout_of(options)
    survey = read_survey(options, layout, by, with_ends=False)
    read, people = survey.records, survey.people
    require_one_weight(read)
    findings = start_findings("concurrency", Assumptions, survey, options, denominator="")
    findings.given["to_interview"] = options.to_interview
    if layout.window < YEAR_MONTHS - 0.01:
        findings.say("concurrency.short-window")
    doubtful = read.doubtful.assign(person=pd.Index(people.ids).get_indexer(read.doubtful["id"]))
    doubtful = doubtful[doubtful["person"] >= 0]
    sample = _sample(findings, read, people, by, doubtful)
    among = denominator(findings, survey, sample, doubtful)
    findings.assumptions = replace(findings.assumptions, denominator=among)
    if options.preset:
        flags = {
            quantity: pd.Series(raised).groupby(read.all_ids).max().reindex(people.ids)
            for quantity, raised in dhs.flags(read.file).items()
        }
        raised = {quantity: flag.fillna(0).to_numpy() for quantity, flag in flags.items()}
        sample = replace(sample, flags=raised)
        compare_with_flag(read.file, sample)
    spouses = tuple(names_in(options.spouse))
    if options.spouse is None and options.preset:
        spouses = tuple(kind for kind in sample.kinds if re.match(r"(?i)spouse|husband|wife", kind))
    if unknown := [name for name in spouses if name not in sample.kinds]:
        raise refusal("concurrency.unknown-spouse", value=unknown[0], known=sample.kinds)
    spousal = np.isin(sample.partnerships.kind, [sample.kinds.index(name) for name in spouses])

    units, strata = read_design(people.file, people.source, people.ids)
    record_reading(findings, survey, options, by)
    with show_progress("Bootstrap") as update:
        samples = Bootstrap(options.bootstrap, options.seed, strata, update, options.design_effect)
        record_estimates(findings, sample, units, samples)
    warn_of_ties(findings, sample)
    record_bounds(findings, sample, doubtful)
    if options.date_error:
        error, repeats = DateError(options.recall_error, options.heaping), options.repeats
        findings.assumptions = replace(
            findings.assumptions,
            recall_error=error.recall,
            heaping=error.heaping,
            repeats=repeats,
            spouse=spouses,
        )
        with show_progress("Date error") as update:
            record_date_error(findings, sample, error, spousal, repeats, options.seed, update)
    findings.messages += samples.cautions()
    return findings


def _sample(
    findings: Findings, read: Records, people: Respondents, by: list[str], doubtful: pd.DataFrame
) -> Sample:
    layout = read.file.layout
    partner_type, window = layout.columns.get("partner_type"), layout.window
    kind, kinds = np.full(len(read.ids), -1), list[str]()
    if partner_type is not None:
        kind, kinds = read_levels(read.file, [partner_type], read.source)
        if len(kinds) > MOST_KINDS:
            raise refusal("concurrency.too-many-types", count=len(kinds), most=MOST_KINDS)
    listed = Partnerships(len(people.ids), match(read, people), read.first, read.last, kind)
    # Ties in last sex follow the survey's own numbering of partners, or else the later start.
    order = np.lexsort([listed.first, read.number, listed.last, listed.person])
    order = order[listed.last[order] <= window + 1e-6]
    counted = people.weight > 0
    groups: dict[str | None, np.ndarray] = {None: np.flatnonzero(counted)}
    if any(map(people.file.varies_by_block, people.file.joined(by))):
        findings.say("concurrency.by-first-partner")
    if by:
        codes, levels = read_levels(people.file, by, people.source)
        groups |= {
            level: np.flatnonzero(counted & (codes == code)) for code, level in enumerate(levels)
        }
        if unknown := int((codes < 0).sum()):
            caution = message("records.no-group", count=unknown, total=len(codes), of_people=True)
            findings.messages.append(unless_few(caution))
    in_year = doubtful["person"][~(doubtful["last"] > YEAR_MONTHS)]
    return Sample(
        listed.where(order),
        people.weight,
        groups,
        kinds,
        window,
        undated=np.bincount(in_year, minlength=listed.people),
        vague=dhs.lacks_an_amount(read.file)[read.source][order] if layout.unit == "dhs" else None,
    )


def _listed(sample: Sample, doubtful: pd.DataFrame) -> np.ndarray:
    person = np.concatenate([sample.partnerships.person, doubtful["person"]])
    return np.bincount(person, minlength=len(sample.weights))


def denominator(findings: Findings, survey: Survey, sample: Sample, doubtful: pd.DataFrame) -> str:
    """In words that are true of this file."""
    if survey.records.has_one_each:
        findings.say("concurrency.one-partner-each")
    if np.any(survey.people.unasked):
        return "the respondents who were asked"
    if survey.has_respondents or survey.records.file.is_wide:
        return "the selected respondents" if len(survey.people.file.outside) else "all respondents"
    dated = doubtful[doubtful["first"].notna() | doubtful["last"].notna()]
    without = int(((_listed(sample, dated) == 0) & (sample.weights > 0)).sum())
    findings.say("concurrency.denominator", without=without, total=len(sample.groups[None]))
    return "everyone in the file" if without else "people with a partner"


def compare_with_flag(file: RecordFile, sample: Sample) -> None:
    if "point_prevalence" not in sample.flags or sample.window < POINT_MONTHS:
        return
    people = sample.groups[None]
    ours = sample.at_point(sample.partnerships, DHS_RULE)[people] >= 2
    theirs = sample.flags["point_prevalence"][people] == 1
    only_dhs, only_ours = (theirs & ~ours).sum(), (ours & ~theirs).sum()
    found = message("concurrency.flag", total=len(people), only_dhs=only_dhs, only_ours=only_ours)
    if only_dhs or only_ours:
        file.fails(FLAG, found, "concurrency.flag-differs")
    else:
        file.passes(FLAG, found)


def _main_measure(findings: Findings, sample: Sample) -> tuple[str, str]:
    """The rule for equal dates, and the quantity, of the prevalence to quote."""
    if sample.window < POINT_MONTHS:
        return "strict", "any"
    return DHS_RULE if findings.design.preset else "strict", "point_prevalence"


def warn_of_ties(findings: Findings, sample: Sample) -> None:
    main, quantity = _main_measure(findings, sample)
    found = {row["case"]: row["estimate"] for row in findings.rows if row["quantity"] == quantity}
    for group in sample.groups:
        estimate = found[within(group, main)]
        gap, rule = max((abs(found[within(group, one)] - estimate), one) for one in TIE_RULES)
        if gap > schema.MOST_MOVED * estimate:
            other = found[within(group, rule)]
            move = {"move": other / estimate - 1} if estimate else {}
            caution = message("concurrency.ties", rule=rule, estimate=estimate, other=other, **move)
            findings.messages += about(group, [caution])


def record_bounds(findings: Findings, sample: Sample, doubtful: pd.DataFrame) -> None:
    """The main prevalence, if every excluded partnership overlapped where it could."""
    if doubtful.empty:
        return
    rule, quantity = _main_measure(findings, sample)
    if quantity == "point_prevalence":
        certain = sample.at_point(sample.partnerships, rule)
        may_span = ~(doubtful["first"] < POINT_MONTHS) & ~(doubtful["last"] > POINT_MONTHS)
        possible = np.bincount(doubtful["person"][may_span], minlength=len(certain))
        lowest, highest = certain >= 2, certain + possible >= 2
    else:
        lowest = paper_measures(sample.partnerships, rule)["any"].values == 1
        has_doubt = np.bincount(doubtful["person"], minlength=len(lowest)) > 0
        highest = lowest | (has_doubt & (_listed(sample, doubtful) >= 2))
    low, high = (np.average(end, weights=sample.weights) for end in (lowest, highest))
    row = {"case": rule, "quantity": quantity, "unit": "proportion", "excluded": len(doubtful)}
    record_exclusion_bounds(findings, [row | {"estimate": low, "lowest": low, "highest": high}])
