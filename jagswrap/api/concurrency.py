"""`jagswrap.measure_concurrency`."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np

from jagswrap.api.common import finish, names_in, progress_for
from jagswrap.api.record_options import RecordOptions, checked, layout_of, start_findings
from jagswrap.api.result import Result
from jagswrap.bootstrap import Bootstrap
from jagswrap.concurrency.date_error import DateError
from jagswrap.concurrency.measures import YEAR_MONTHS, Partnerships
from jagswrap.concurrency.survey import Survey, record_date_error, record_estimates
from jagswrap.errors import InputError, require_between, require_whole
from jagswrap.findings import Findings
from jagswrap.inputs.covariates import read_design, read_levels
from jagswrap.inputs.grid import Source
from jagswrap.inputs.records import Records, read_records
from jagswrap.inputs.respondents import Respondents, match, read_respondents, respondents_in

MOST_KINDS = 8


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
    **options: Unpack[RecordOptions],
) -> Result:
    """Measure overlap between partnerships, under the strict and the inclusive tie rule.

    `respondents` lists everyone interviewed, with their weights and groups. `date_error` adds a
    sensitivity analysis: `recall_error` scales the paper's errors, `heaping` is the share of dates
    rounded, and `spouse` names the values of the `partner_type` column that mean a spouse.
    """
    given, by = checked(options), names_in(by)
    sizes = {"recall-error": recall_error, "heaping": heaping, "repeats": repeats, "spouse": spouse}
    if not date_error and (stray := [name for name, size in sizes.items() if size is not None]):
        raise InputError(f"--{stray[0]} belongs to --date-error. Give both.")
    error = DateError(
        1.0 if recall_error is None else recall_error, 1.0 if heaping is None else heaping
    )
    require_between("--recall-error", error.recall, 0, 10)
    require_between("--heaping", error.heaping, 0, 1)
    require_whole("--repeats", repeats := 200 if repeats is None else repeats, 1, 100_000)

    layout = layout_of(given, window)
    strata, psu = given.get("strata"), given.get("psu")
    extra = [*by, *filter(None, (strata, psu))]
    people = None if respondents is None else read_respondents(respondents, layout, extra)
    if people is not None:  # the weights are theirs
        layout.columns.pop("weight", None)
    read = read_records(records, layout, [*extra, partner_type or "id"], with_ends=False)
    findings = start_findings("concurrency", read, given, window=window, by=by)
    findings.notes += people.file.grid.notes if people else []
    everyone = people is not None or read.lists_everyone
    findings.settings["denominator"] = "all respondents" if everyone else "people with a partner"
    if not everyone:
        findings.warnings.append(
            "The figures are among people with a partner. For the whole population, list "
            "everyone interviewed with --respondents."
        )
    if layout.window < YEAR_MONTHS - 0.01:
        findings.warnings.append("UNAIDS indicators that look back beyond the window are left out.")
    people = people or respondents_in(read, layout)
    survey = _survey(findings, read, people, by, partner_type, layout.window)
    spousal = _spousal(survey, names_in(spouse))

    units, unit_strata = read_design(people.file, people.source, people.ids, strata, psu)
    with progress_for("Bootstrap", given["progress"]) as progress:
        bootstrap = Bootstrap(given["bootstrap"], given["seed"], units, unit_strata, progress)
        record_estimates(findings, survey, bootstrap)
    if date_error:
        findings.settings |= {"recall_error": error.recall, "heaping": error.heaping}
        findings.settings |= {"repeats": repeats, "spouse": names_in(spouse)}
        with progress_for("Date error", given["progress"]) as progress:
            record_date_error(findings, survey, error, spousal, repeats, given["seed"], progress)
    findings.warnings += read.file.warnings + bootstrap.warnings()
    return finish(findings)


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
