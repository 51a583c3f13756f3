"""`jagswrap.measure_concurrency`."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np

from jagswrap.api.common import finish, gathered, names_in, progress_for
from jagswrap.api.record_options import Missing, RecordOptions, open_survey, record_reading
from jagswrap.api.result import Result
from jagswrap.errors import InputError, require_between, require_whole
from jagswrap.findings import Findings
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.records.covariates import read_design, read_levels
from jagswrap.inputs.records.reader import Records, partnerships_in
from jagswrap.inputs.records.respondents import Respondents, match, read_respondents, respondents_in
from jagswrap.methods.bootstrap import Bootstrap
from jagswrap.methods.concurrency.date_error import DateError
from jagswrap.methods.concurrency.measures import YEAR_MONTHS, Partnerships
from jagswrap.methods.concurrency.survey import Survey, record_date_error, record_estimates

MOST_KINDS = 12


def measure_concurrency(
    records: Source,
    *,
    respondents: Source | None = None,
    window: str | None = None,
    by: str | Sequence[str] | None = None,
    partner_type: str | None = None,
    date_error: bool = False,
    spouse: str | Sequence[str] | None = None,
    recall_error: float | None = None,
    heaping: float | None = None,
    repeats: int | None = None,
    to_interview: bool = False,
    preset: str | None = None,
    id: str | Sequence[str] | None = None,
    first_sex: str | None = None,
    last_sex: str | None = None,
    interview: str | None = None,
    partner: str | None = None,
    ongoing: str | None = None,
    single: str | None = None,
    first_sex_unit: str | None = None,
    last_sex_unit: str | None = None,
    duration: str | None = None,
    ended: str | None = None,
    weight: str | None = None,
    strata: str | None = None,
    psu: str | None = None,
    unit: str | None = None,
    ago: str | Sequence[str] | None = None,
    date_order: str | None = None,
    missing: Missing | None = None,
    yes_no: str | Sequence[str | float] | None = None,
    dictionary: PathLike | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    bootstrap: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> Result:
    """Measure overlap between partnerships, under the strict and the inclusive tie rule.

    Args:
        records: A path or a DataFrame, with one row a partnership or a respondent.
        respondents: Everyone interviewed, with their weights and groups.
        window: Use the partnerships active this recently, such as "12 months".
        by: Columns whose groups also get their own results.
        partner_type: The column of the kind of partner, for pairings.
        date_error: Add a sensitivity analysis, which the next four tune.
        spouse: The partner types that mean a spouse.
        recall_error: Times the recall error of Morris & O'Gorman. Default 1.
        heaping: The share of dates that are rounded. Default 1.
        repeats: How often errors are added. Default 200.
        to_interview: Count an ongoing partnership up to the interview, not to its last sex.
        preset: "dhs" sets the columns, codes, window and design of a DHS recode.
        id: The column or columns that name the respondent. Columns default to their keyword.
        first_sex: The column of the time of first sex.
        last_sex: The column of the time of last sex.
        interview: The column of the time of the interview, or one date for everyone.
        partner: The column that links a partner across visits.
        ongoing: The column that says whether a partnership goes on.
        single: The column that marks a single encounter.
        first_sex_unit: The column of each row's unit for first sex.
        last_sex_unit: The same for last sex.
        duration: The column of lengths, in place of first or last sex.
        ended: The column that says whether it has ended, in place of `ongoing`.
        weight: The column of survey weights.
        strata: The column of survey strata.
        psu: The column of primary sampling units.
        unit: What plain numbers count: "days", "weeks", "months", "years" or "dhs".
        ago: Which of "first_sex" and "last_sex", or "both", count back from the interview.
        date_order: "dmy", "mdy" or "ymd", where dates are ambiguous.
        missing: Codes that mean missing, such as "98,99", or "ongoing=8,9" for one column.
        yes_no: The codes for yes and for no, such as "1,5".
        dictionary: The Stata dictionary of a fixed-width file.
        encoding: The file's encoding. Default detected.
        sheet: The workbook's sheet. Default detected.
        bootstrap: Bootstrap samples, or 0 for none. Default 2,000.
        seed: The same seed gives the same numbers. Default 1.
        jobs: Accepted as everywhere; one core is enough here.
        progress: Show progress on standard error.
    """
    options = gathered(RecordOptions, locals()).checked()
    by = names_in(by)
    sizes = {"recall-error": recall_error, "heaping": heaping, "repeats": repeats, "spouse": spouse}
    if not date_error and (stray := [name for name, size in sizes.items() if size is not None]):
        raise InputError(f"--{stray[0]} belongs to --date-error. Give both.")
    error = DateError(
        1.0 if recall_error is None else recall_error, 1.0 if heaping is None else heaping
    )
    require_between("--recall-error", error.recall, 0, 10)
    require_between("--heaping", error.heaping, 0, 1)
    repeats = 200 if repeats is None else repeats
    require_whole("--repeats", repeats, 1, 100_000)

    window = options.window_or_preset(window)
    layout = dataclasses.replace(options.layout(window), to_interview=to_interview)
    people = None
    if respondents is not None:  # the weights and the design are theirs
        people = read_respondents(respondents, layout, [*by, *filter(None, (strata, psu))])
        layout.columns = layout.partnership_columns
    file, flags = open_survey(records, options, layout, [] if people else by)
    read = partnerships_in(file, with_ends=False)
    strata, psu = layout.columns.get("strata", strata), layout.columns.get("psu", psu)
    findings = Findings("concurrency", {"window": window, "by": by, "to_interview": to_interview})
    everyone = people is not None or file.is_wide
    findings.settings["denominator"] = "all respondents" if everyone else "people with a partner"
    if not everyone:
        findings.warnings.append(
            "The figures are among people with a partner. For the whole population, list "
            "everyone interviewed with --respondents."
        )
    if layout.window < YEAR_MONTHS - 0.01:
        findings.warnings.append("UNAIDS indicators that look back beyond the window are left out.")
    others = [people.file] if people else []
    people = people or respondents_in(read)
    survey = _survey(findings, read, people, by, layout.columns.get("partner_type"), layout.window)
    if not others:  # a flag that is blank was not raised
        own = {
            quantity: np.nan_to_num(file.flags(name))[people.source]
            for quantity, name in flags.items()
        }
        survey = dataclasses.replace(survey, flags=own)
    if spouse is None and preset:
        spouse = [kind for kind in survey.kinds if re.match(r"(?i)spouse|husband|wife", kind)]
    spousal = _spousal(survey, names_in(spouse))

    units, unit_strata = read_design(people.file, people.source, people.ids, strata, psu)
    record_reading(findings, read, options, [] if others else by, others)
    with progress_for("Bootstrap", progress) as update:
        samples = Bootstrap(options.bootstrap, options.seed, units, unit_strata, update)
        record_estimates(findings, survey, samples)
    if date_error:
        findings.settings |= {"recall_error": error.recall, "heaping": error.heaping}
        findings.settings |= {"repeats": repeats, "spouse": names_in(spouse)}
        with progress_for("Date error", progress) as update:
            record_date_error(findings, survey, error, spousal, repeats, options.seed, update)
    findings.warnings += samples.warnings()
    return finish(findings, records, respondents, dictionary)


def _survey(
    findings: Findings,
    read: Records,
    people: Respondents,
    by: list[str],
    partner_type: str | None,
    window: float,
) -> Survey:
    kind, kinds = np.full(len(read.ids), -1), list[str]()
    if partner_type is not None:
        kind, kinds = read_levels(read.file, [partner_type], read.source)
        if len(kinds) > MOST_KINDS:
            raise InputError(f"--partner-type has {len(kinds)} values. Merge them to {MOST_KINDS}.")
    own = Partnerships(len(people.ids), match(read, people), read.first, read.last, kind)
    # Ties in last sex follow the survey's own numbering of partners, or else the later start.
    own = own.sorted_by(own.last, read.number, own.first)
    own = own.where(own.last <= window + 1e-6)
    groups: dict[str | None, np.ndarray] = {None: np.arange(own.people)}
    if any(map(people.file.varies_by_block, people.file.joined(by))):
        findings.notes.append("Concurrency is measured for people, so --by took partner 1's value.")
    if by:
        codes, levels = read_levels(people.file, by, people.source)
        groups |= {level: np.flatnonzero(codes == code) for code, level in enumerate(levels)}
        if unknown := int((codes < 0).sum()):
            findings.warnings.append(
                f"{unknown:,} respondents lack a --by value and are in no group."
            )
    return Survey(own, people.weight, groups, kinds, window)


def _spousal(survey: Survey, spouses: list[str]) -> np.ndarray:
    if unknown := [name for name in spouses if name not in survey.kinds]:
        known = f"Its values are {', '.join(survey.kinds)}." if survey.kinds else "Give both."
        raise InputError(f'--spouse "{unknown[0]}" is not a value of --partner-type. {known}')
    return np.isin(survey.partnerships.kind, [survey.kinds.index(name) for name in spouses])
