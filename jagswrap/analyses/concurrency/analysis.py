"""From a survey's files to its findings on concurrency."""

import dataclasses
import re

import numpy as np
import pandas as pd

from jagswrap.analyses.concurrency.assumptions import Assumptions
from jagswrap.analyses.concurrency.checks import compare_with_flag, denominator, record_bounds
from jagswrap.analyses.concurrency.date_error import DateError
from jagswrap.analyses.concurrency.measures import YEAR_MONTHS, Partnerships
from jagswrap.analyses.concurrency.options import ConcurrencyOptions
from jagswrap.analyses.concurrency.survey import Survey, record_date_error, record_estimates
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings, ShowProgress
from jagswrap.core.options.declare import Purpose, names_in
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.people.covariates import read_design, read_levels
from jagswrap.inputs.records.people.respondents import Respondents, match, require_one_weight
from jagswrap.inputs.records.reader import Records
from jagswrap.methods.records.bootstrap import Bootstrap
from jagswrap.methods.records.survey import (
    layout_of,
    read_survey,
    record_reading,
    start_findings,
)

MOST_KINDS = 12


def analyse_survey(options: ConcurrencyOptions, show_progress: ShowProgress) -> Findings:
    sizes = [one for one in options.given_for(Purpose.DATE_ERROR) if one.name != "date_error"]
    if sizes and not options.date_error:
        raise InputError(f"{sizes[0].flag} belongs to --date-error. Give both.")
    if options.ongoing_if and not options.to_interview:
        raise InputError("Here --ongoing-if acts only with --to-interview. Give both, or neither.")
    by = names_in(options.by)
    layout = layout_of(options)
    files = read_survey(options, layout, by, with_ends=False)
    read, people = files.records, files.people
    require_one_weight(read)
    findings = start_findings("concurrency", Assumptions, files, options, denominator="")
    findings.given["to_interview"] = options.to_interview
    if layout.window < YEAR_MONTHS - 0.01:
        findings.warnings.append("UNAIDS indicators that look back beyond the window are left out.")
    doubtful = read.doubtful.assign(person=pd.Index(people.ids).get_indexer(read.doubtful["id"]))
    doubtful = doubtful[doubtful["person"] >= 0]
    survey = _survey(findings, read, people, by, doubtful)
    among = denominator(findings, files, survey, doubtful)
    findings.assumptions = dataclasses.replace(findings.assumptions, denominator=among)
    if options.preset:
        flags = {
            quantity: pd.Series(raised).groupby(read.all_ids).max().reindex(people.ids)
            for quantity, raised in dhs.flags(read.file).items()
        }
        raised = {quantity: flag.fillna(0).to_numpy() for quantity, flag in flags.items()}
        survey = dataclasses.replace(survey, flags=raised)
        compare_with_flag(read.file, survey)
    spouse = options.spouse
    if spouse is None and options.preset:
        spouse = [kind for kind in survey.kinds if re.match(r"(?i)spouse|husband|wife", kind)]
    spousal = _spousal(survey, names_in(spouse))

    units, unit_strata = read_design(people.file, people.source, people.ids)
    record_reading(findings, files, options, by)
    with show_progress("Bootstrap") as update:
        samples = Bootstrap(
            options.bootstrap, options.seed, units, unit_strata, update, options.design_effect
        )
        record_estimates(findings, survey, samples)
    record_bounds(findings, survey, doubtful)
    if options.date_error:
        error, repeats = DateError(options.recall_error, options.heaping), options.repeats
        findings.assumptions = dataclasses.replace(
            findings.assumptions,
            recall_error=error.recall,
            heaping=error.heaping,
            repeats=repeats,
            spouse=tuple(names_in(spouse)),
        )
        with show_progress("Date error") as update:
            record_date_error(findings, survey, error, spousal, repeats, options.seed, update)
    findings.messages += samples.cautions()
    findings.settings = findings.all_settings  # TRANSITION
    del findings.settings["inputs"]  # TRANSITION
    return findings


def _survey(
    findings: Findings,
    read: Records,
    people: Respondents,
    by: list[str],
    doubtful: pd.DataFrame,
) -> Survey:
    layout = read.file.layout
    partner_type, window = layout.columns.get("partner_type"), layout.window
    kind, kinds = np.full(len(read.ids), -1), list[str]()
    if partner_type is not None:
        kind, kinds = read_levels(read.file, [partner_type], read.source)
        if len(kinds) > MOST_KINDS:
            raise InputError(f"--partner-type has {len(kinds)} values. Merge them to {MOST_KINDS}.")
    listed = Partnerships(len(people.ids), match(read, people), read.first, read.last, kind)
    # Ties in last sex follow the survey's own numbering of partners, or else the later start.
    order = np.lexsort([listed.first, read.number, listed.last, listed.person])
    order = order[listed.last[order] <= window + 1e-6]
    counted = people.weight > 0
    groups: dict[str | None, np.ndarray] = {None: np.flatnonzero(counted)}
    if any(map(people.file.varies_by_block, people.file.joined(by))):
        findings.notes.append("Concurrency is measured for people, so --by took partner 1's value.")
    if by:
        codes, levels = read_levels(people.file, by, people.source)
        groups |= {
            level: np.flatnonzero(counted & (codes == code)) for code, level in enumerate(levels)
        }
        if unknown := int((codes < 0).sum()):
            findings.warnings.append(
                f"{unknown:,} respondents lack a --by value and are in no group."
            )
    in_year = doubtful["person"][~(doubtful["last"] > YEAR_MONTHS)]
    return Survey(
        listed.where(order),
        people.weight,
        groups,
        kinds,
        window,
        undated=np.bincount(in_year, minlength=listed.people),
        vague=dhs.lacks_an_amount(read.file)[read.source][order] if layout.unit == "dhs" else None,
    )


def _spousal(survey: Survey, spouses: list[str]) -> np.ndarray:
    if unknown := [name for name in spouses if name not in survey.kinds]:
        known = f"Its values are {', '.join(survey.kinds)}." if survey.kinds else "Give both."
        raise InputError(f'--spouse "{unknown[0]}" is not a value of --partner-type. {known}')
    return np.isin(survey.partnerships.kind, [survey.kinds.index(name) for name in spouses])
