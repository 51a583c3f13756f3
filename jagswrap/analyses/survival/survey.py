"""From a survey's files to its findings on partnership duration."""

import dataclasses

import numpy as np
import pandas as pd

from jagswrap.analyses.survival.analysis import (
    grouped_cases,
    has_whole_months,
    record_cox,
    spells_of,
    subsampling_weights,
    whole_months_only,
)
from jagswrap.analyses.survival.assumptions import Assumptions
from jagswrap.analyses.survival.bounds import record_bounds
from jagswrap.analyses.survival.cox import Variance
from jagswrap.analyses.survival.curves import record_curves
from jagswrap.analyses.survival.groups import network_groups, partnership_levels
from jagswrap.analyses.survival.network import People, record_network
from jagswrap.analyses.survival.options import SurvivalOptions
from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.analyses.survival.rounding import EXACT, by_whole_months, recorded_step, rounded
from jagswrap.analyses.survival.yearly import partners_in_year
from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings, ShowProgress
from jagswrap.core.options.declare import names_in
from jagswrap.core.units import MONTHS, span_text
from jagswrap.inputs.records.people.covariates import column_of, read_design
from jagswrap.inputs.records.people.respondents import match
from jagswrap.inputs.records.people.traits import read_traits, trait_columns
from jagswrap.inputs.records.reader import Records
from jagswrap.methods.records.assumptions import months_in
from jagswrap.methods.records.bootstrap import Bootstrap
from jagswrap.methods.records.survey import (
    Survey,
    layout_of,
    read_survey,
    record_reading,
    start_findings,
)


def analyse_survey(options: SurvivalOptions, show_progress: ShowProgress) -> Findings:
    layout, total = layout_of(options), options.total
    layout.hiatus, horizon = (
        months_in(options.hiatus, "hiatus"),
        months_in(options.horizon, "horizon"),
    )
    unit = layout.unit if layout.unit in MONTHS else "months"
    until = None if horizon is None else horizon / MONTHS[unit]
    window = layout.window / MONTHS[unit]
    by, terms, layers = map(names_in, (options.by, options.cox, options.cox_strata))
    if layers and not terms:
        raise InputError("--cox-strata needs covariates. Name them with --cox.")
    extra = [*by, *map(column_of, terms), *layers, *filter(None, [total])]
    personal = {name: getattr(options, name) for name in ("age", "debut", "women")}
    if options.respondents is None and (named := [name for name in personal if personal[name]]):
        raise InputError(
            f"--{named[0]} describes everyone who was interviewed, including those with no "
            "partner. Give their file with --respondents."
        )
    if options.never is not None and not options.debut:
        raise InputError("--never is a code for age at first sex. Name that column with --debut.")
    further = [] if options.respondents is None else trait_columns(**personal)
    survey = read_survey(options, layout, [*extra, *further], reported=total)
    read, people = survey.records, survey.people if survey.has_respondents else None
    by_design = bool({"strata", "psu"} & survey.people.file.layout.columns.keys())

    findings = start_findings(
        "survival",
        Assumptions,
        survey,
        options,
        hiatus_months=layout.hiatus,
        horizon_months=horizon,
        whole_months=options.whole_months,
        total=total,
        cox=tuple(terms),
        cox_strata=tuple(layers),
        entry=options.entry,
        by_design=by_design,
    )
    findings.given |= {"hiatus": options.hiatus, "horizon": options.horizon}
    if people is None:
        units, unit_strata = read_design(read.file, read.source, read.ids)
    else:
        network, unit_strata = _people(findings, survey, options)
        read.weight, units = (
            people.weight[network.of_partnership],
            network.unit[network.of_partnership],
        )
    codes, levels = partnership_levels(read, people, by)
    if total is not None:
        read.weight = read.weight * subsampling_weights(read, total, findings)
    spells = dataclasses.replace(spells_of(read, unit), unit=units)
    design = Variance(unit_strata if by_design else None, options.design_effect)
    adjusted = _adjusted(findings, read, spells, options.whole_months, unit)
    cases = grouped_cases(findings, spells, adjusted, codes, levels, design)
    for name in (*map(column_of, terms), *layers):
        if people and people.file.has(name) and not read.file.has(name):
            raise InputError(
                f'The Cox model takes its columns from {read.file.name}, but "{name}" is only in '
                f"{people.file.name}. Add it to each partnership's row."
            )
    if terms:
        record_cox(findings, read, spells, terms, layers, design)
    if people:
        groups = network_groups(findings, people, network.of_partnership, by, codes, levels)
    record_reading(findings, survey, options, extra)
    tests, findings.rows = findings.rows, []
    samples = Bootstrap(
        options.bootstrap, options.seed, units, unit_strata, None, options.design_effect
    )
    with show_progress("Bootstrap") as update:
        shown = dataclasses.replace(samples, progress=update)
        record_curves(findings, cases, shown, unit, until, window if read.dated else 0)
    if options.fit:
        chosen = {level: codes == code for code, level in enumerate(levels)}
        _fit(findings, read, spells, chosen, samples, unit)
    if people:
        record_network(findings, read, network, groups, samples, unit)
    record_bounds(findings, survey, adjusted, unit)
    findings.rows += tests
    findings.messages += samples.cautions()
    findings.settings = findings.all_settings  # TRANSITION
    del findings.settings["inputs"]  # TRANSITION
    return findings


def _people(
    findings: Findings, survey: Survey, options: SurvivalOptions
) -> tuple[People, np.ndarray]:
    """Everyone's weight and sampling unit, and each unit's stratum."""
    read, people = survey.records, survey.people
    if not read.dated:
        raise InputError("--respondents needs dates. Name --first-sex or --last-sex.")
    units, unit_strata = read_design(people.file, people.source, people.ids)
    person = match(read, people)
    in_year = partners_in_year(findings, survey, person, bool(options.reported or options.total))
    has_partner = pd.Index(people.ids).isin([*read.ids, *read.doubtful["id"]]) | (in_year > 0)
    traits = read_traits(
        people, has_partner, options.age, options.debut, options.women, options.never
    )
    findings.given |= traits.columns | ({"women": options.women} if options.women else {})
    findings.given |= {} if options.never is None else {"never": options.never}
    return People(people.weight, units, person, in_year, traits), unit_strata


def _fit(
    findings: Findings,
    read: Records,
    spells: Spells,
    groups: dict[str, np.ndarray],
    samples: Bootstrap,
    unit: str,
) -> None:
    from jagswrap.analyses.survival.parametric import record_fits  # its optimiser is slow to import

    data, step = rounded(read, spells, unit), recorded_step(read)
    if by_whole_months(read):
        findings.notes.append("The fits use the months that lie wholly inside the window.")
    elif read.leeway.any():
        findings.notes.append(
            'The fits take a coarse answer, such as "2 years", as its whole range.'
        )
    elif step > EXACT:
        findings.notes.append(f"The fits take times as rounded to {span_text(step)}.")
    if np.isnan(read.single).all() and step >= 1:
        findings.notes.append(
            "Each fit infers how many of the briefest partnerships were single encounters, so that "
            "proportion depends on the distribution. If the survey asked, name the column "
            "with --single."
        )
    chosen = {None: data} | {level: data.where(members) for level, members in groups.items()}
    record_fits(findings, chosen, samples, unit, step / MONTHS[unit])


def _adjusted(
    findings: Findings, read: Records, spells: Spells, whole_months: bool, unit: str
) -> Spells:
    """The spells behind the adjusted curve."""
    possible = has_whole_months(read)
    if whole_months and not possible:
        raise InputError("--whole-months needs dates and a window in whole months, from one visit.")
    if whole_months:
        return whole_months_only(read, spells, read.file.layout.window, unit)
    if possible:
        findings.notes.append(
            "Times are whole months. If they are calendar months, the window's first and last are "
            "only partly observed, so the adjusted mean is too long. Try --whole-months."
        )
    return spells
