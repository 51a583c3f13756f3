"""`jagswrap.fit_survival`."""

import dataclasses

import numpy as np
import pandas as pd

from jagswrap.analyses.survival.assumptions import Assumptions
from jagswrap.analyses.survival.bounds import record_bounds, remark_on_part_months, warn_of_longest
from jagswrap.analyses.survival.cox import Variance, record_cox
from jagswrap.analyses.survival.curves import record_curves
from jagswrap.analyses.survival.groups import grouped_cases, network_groups, partnership_levels
from jagswrap.analyses.survival.network import People, partners_in_year, record_network
from jagswrap.analyses.survival.options import SurvivalOptions
from jagswrap.analyses.survival.product_limit import Spells
from jagswrap.analyses.survival.rounding import EXACT, by_whole_months, recorded_step, rounded
from jagswrap.analyses.survival.spells import (
    has_whole_months,
    spells_of,
    subsampling_weights,
    whole_months_only,
)
from jagswrap.api.doubts import weigh_doubts
from jagswrap.api.public import public
from jagswrap.api.running import Prepared, before_bootstrap, progress_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, ShowProgress
from jagswrap.core.options.declare import names_in
from jagswrap.core.units import MONTHS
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


@public(SurvivalOptions)
def fit_survival(options: SurvivalOptions) -> Findings:
    """Estimate how long partnerships last, allowing for right censoring and left truncation.

    This is the product-limit estimator of Burington et al. (2010). A partnership is at risk from
    its age when the survey's window opened.

    Returns:
        A Result, whose `summary()` has the quantiles and the restricted mean of each curve, with
        bootstrap intervals. The curve to quote is "adjusted". Its `tables["curves"]` has the curves
        themselves, and `tables["set-aside"]` the rows that were excluded.

    Examples:
        >>> files = jagswrap.examples()
        >>> result = jagswrap.fit_survival("partnerships.csv", window="12 months", unit="months")
        >>> adjusted = result.summary().query("case == 'adjusted'")
    """
    return _analyse(options, progress_of(options.progress))


def prepare(options: SurvivalOptions) -> Prepared:
    return before_bootstrap(_analyse, options)


def _analyse(options: SurvivalOptions, show_progress: ShowProgress) -> Findings:
    findings = _estimate(options, show_progress)
    weigh_doubts(findings, options, lambda other: _estimate(other, progress_of(False)))
    return findings


def _estimate(options: SurvivalOptions, show_progress: ShowProgress) -> Findings:
    layout, total = layout_of(options), options.total
    layout.hiatus = months_in(options.hiatus, "hiatus")
    horizon = months_in(options.horizon, "horizon")
    unit = layout.unit if layout.unit in MONTHS else "months"
    until = None if horizon is None else horizon / MONTHS[unit]
    window = layout.window / MONTHS[unit]
    by, terms, layers = map(names_in, (options.by, options.cox, options.cox_strata))
    if layers and not terms:
        raise refusal("survival.strata-need-cox")
    extra = [*by, *map(column_of, terms), *layers, *filter(None, [total])]
    personal = {name: getattr(options, name) for name in ("age", "debut", "women")}
    if options.respondents is None and (named := [name for name in personal if personal[name]]):
        raise refusal("survival.respondents-needed", name=named[0])
    if options.never is not None and not options.debut:
        raise refusal("survival.debut-needed")
    further = [] if options.respondents is None else trait_columns(**personal)
    survey = read_survey(options, layout, [*extra, *further], reported=total, age=options.age)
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
        read.weight = people.weight[network.of_partnership]
        units = network.unit[network.of_partnership]
    codes, levels = partnership_levels(read, people, by)
    if total is not None:
        read.weight = read.weight * subsampling_weights(read, total, findings)
    spells = dataclasses.replace(spells_of(read, unit), unit=units)
    design = Variance(unit_strata if by_design else None, options.design_effect)
    adjusted = whole_months_only(read, spells, unit) if options.whole_months else spells
    cases = grouped_cases(findings, spells, adjusted, codes, levels, design)
    for name in (*map(column_of, terms), *layers):
        if people and people.file.has(name) and not read.file.has(name):
            files = {"file": read.file.name, "other": people.file.name}
            raise refusal("survival.cox-other-file", column=name, **files)
    if terms:
        record_cox(findings, read, spells, terms, layers, design)
    if people:
        groups = network_groups(findings, people, network.of_partnership, by, codes, levels)
    record_reading(findings, survey, options, extra)
    tests, findings.rows = findings.rows, []
    samples = Bootstrap(options.bootstrap, options.seed, unit_strata, None, options.design_effect)
    with show_progress("Bootstrap") as update:
        shown = dataclasses.replace(samples, progress=update)
        record_curves(findings, cases, shown, unit, until, window if read.dated else 0)
    findings.say("survival.ongoing-continue")
    if horizon is None:
        warn_of_longest(findings, cases, unit)
    if has_whole_months(read) and not options.whole_months:
        remark_on_part_months(findings, read, spells, unit)
    if options.fit:
        chosen = {level: codes == code for code, level in enumerate(levels)}
        _fit(findings, read, spells, chosen, samples, unit)
    if people:
        record_network(findings, read, network, groups, samples, unit)
    record_bounds(findings, survey, adjusted, unit)
    findings.rows += tests
    findings.messages += samples.cautions()
    return findings


def _people(
    findings: Findings, survey: Survey, options: SurvivalOptions
) -> tuple[People, np.ndarray]:
    """Everyone's weight and sampling unit, and each unit's stratum."""
    read, people = survey.records, survey.people
    if not read.dated:
        raise refusal("survival.dates-needed")
    units, unit_strata = read_design(people.file, people.source, people.ids)
    person = match(read, people)
    in_year = partners_in_year(findings, survey, person, bool(options.reported or options.total))
    has_partner = pd.Index(people.ids).isin([*read.ids, *read.doubtful["id"]]) | (in_year.best > 0)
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
        findings.say("survival.fits-whole-months")
    elif read.leeway.any():
        findings.say("survival.fits-coarse")
    elif step > EXACT:
        findings.say("survival.fits-rounded", step=step)
    if np.isnan(read.single).all() and step >= 1:
        findings.say("survival.fits-infer-singles")
    chosen = {None: data} | {level: data.where(members) for level, members in groups.items()}
    record_fits(findings, chosen, samples, unit, step / MONTHS[unit])
