"""From a survey's files to its findings on concurrency."""

import dataclasses
import re
from typing import Any

import numpy as np

from jagswrap.errors import InputError
from jagswrap.findings import Findings
from jagswrap.inputs.records.covariates import read_design, read_levels
from jagswrap.inputs.records.reader import Records, partnerships_in
from jagswrap.inputs.records.respondents import Respondents, match, read_respondents, respondents_in
from jagswrap.methods.bootstrap import Bootstrap
from jagswrap.methods.concurrency.date_error import DateError
from jagswrap.methods.concurrency.measures import YEAR_MONTHS, Partnerships
from jagswrap.methods.concurrency.survey import Survey, record_date_error, record_estimates
from jagswrap.methods.records import ShowProgress, layout_of, open_survey, record_reading, window_of
from jagswrap.options.declare import Purpose, names_in
from jagswrap.options.records import ConcurrencyOptions

MOST_KINDS = 12


def analyse_survey(options: ConcurrencyOptions, show_progress: ShowProgress) -> Findings:
    sizes = [one for one in options.given_for(Purpose.DATE_ERROR) if one.name != "date_error"]
    if sizes and not options.date_error:
        raise InputError(f"{sizes[0].flag} belongs to --date-error. Give both.")
    by, strata, psu = names_in(options.by), options.strata, options.psu
    layout = dataclasses.replace(layout_of(options), to_interview=options.to_interview)
    people = None
    respondents: Any = options.respondents
    if respondents is not None:  # the weights and the design are theirs
        people = read_respondents(respondents, layout, [*by, *filter(None, (strata, psu))])
        layout.columns = layout.partnership_columns
    file, flags = open_survey(options, layout, [] if people else by)
    read = partnerships_in(file, with_ends=False)
    strata, psu = layout.columns.get("strata", strata), layout.columns.get("psu", psu)
    settings = {"window": window_of(options), "by": by, "to_interview": options.to_interview}
    findings = Findings("concurrency", settings)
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
        raised = {
            quantity: np.nan_to_num(file.flags(name))[people.source]
            for quantity, name in flags.items()
        }
        survey = dataclasses.replace(survey, flags=raised)
    spouse = options.spouse
    if spouse is None and options.preset:
        spouse = [kind for kind in survey.kinds if re.match(r"(?i)spouse|husband|wife", kind)]
    spousal = _spousal(survey, names_in(spouse))

    units, unit_strata = read_design(people.file, people.source, people.ids, strata, psu)
    record_reading(findings, read, options, [] if others else by, others)
    with show_progress("Bootstrap") as update:
        samples = Bootstrap(options.bootstrap, options.seed, units, unit_strata, update)
        record_estimates(findings, survey, samples)
    if options.date_error:
        error, repeats = DateError(options.recall_error, options.heaping), options.repeats
        findings.settings |= {"recall_error": error.recall, "heaping": error.heaping}
        findings.settings |= {"repeats": repeats, "spouse": names_in(spouse)}
        with show_progress("Date error") as update:
            record_date_error(findings, survey, error, spousal, repeats, options.seed, update)
    findings.warnings += samples.warnings()
    return findings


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
    listed = Partnerships(len(people.ids), match(read, people), read.first, read.last, kind)
    # Ties in last sex follow the survey's own numbering of partners, or else the later start.
    listed = listed.sorted_by(listed.last, read.number, listed.first)
    recent = listed.where(listed.last <= window + 1e-6)
    groups: dict[str | None, np.ndarray] = {None: np.arange(recent.people)}
    if any(map(people.file.varies_by_block, people.file.joined(by))):
        findings.notes.append("Concurrency is measured for people, so --by took partner 1's value.")
    if by:
        codes, levels = read_levels(people.file, by, people.source)
        groups |= {level: np.flatnonzero(codes == code) for code, level in enumerate(levels)}
        if unknown := int((codes < 0).sum()):
            findings.warnings.append(
                f"{unknown:,} respondents lack a --by value and are in no group."
            )
    return Survey(recent, people.weight, groups, kinds, window)


def _spousal(survey: Survey, spouses: list[str]) -> np.ndarray:
    if unknown := [name for name in spouses if name not in survey.kinds]:
        known = f"Its values are {', '.join(survey.kinds)}." if survey.kinds else "Give both."
        raise InputError(f'--spouse "{unknown[0]}" is not a value of --partner-type. {known}')
    return np.isin(survey.partnerships.kind, [survey.kinds.index(name) for name in spouses])
