"""What the methods for individual records share: opening the file, and accounting for its rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from jagswrap.core import schema
from jagswrap.core.assumptions import Design, Origin, Sampling
from jagswrap.core.errors import refusal, require_choice
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.core.options.declare import Purpose, names_in
from jagswrap.core.options.records import RecordOptions
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.conditions import parse_condition
from jagswrap.inputs.records.exclusions import NO_PARTNER
from jagswrap.inputs.records.layout import DEFAULT_COLUMNS, DESIGN_ROLES, Layout
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.inputs.records.partner_checks import Reported, check_partners, read_reported
from jagswrap.inputs.records.people.ages import age_column, months_lived
from jagswrap.inputs.records.people.respondents import Respondents, everyone_in, read_respondents
from jagswrap.inputs.records.people.selection import follow_selection, select_people
from jagswrap.inputs.records.people.unasked import STRAY, Shown, shares_kept, unasked
from jagswrap.inputs.records.people.weights import check_weights
from jagswrap.inputs.records.reader import Records, open_records, partnerships_in
from jagswrap.inputs.records.times.units import unit_codes
from jagswrap.inputs.records.unused import name_unused
from jagswrap.inputs.spans import parse_unit
from jagswrap.inputs.stated_periods import check_times
from jagswrap.methods.records import accounting
from jagswrap.methods.records.assumptions import RecordAssumptions, months_in

_ROLES = (*DEFAULT_COLUMNS, *DESIGN_ROLES, "partner_type")


def window_of(options: RecordOptions) -> str | None:
    return "12 months" if options.window is None and options.preset else options.window


def layout_of(options: RecordOptions) -> Layout:
    unit = options.unit if options.unit in (None, "dhs") else parse_unit(options.unit, option.unit)
    ago = names_in(options.ago)
    for role in ago:
        require_choice(option.ago, role, RecordOptions.ago.words)
    yes_no = [] if options.yes_no is None else names_in(np.atleast_1d(options.yes_no).tolist())
    if options.yes_no is not None and len(yes_no) != 2:
        raise refusal("records.yes-no", text=str(options.yes_no))
    return Layout(
        {
            role: name if isinstance(name, str) else ",".join(name)
            for role, name in options.given().items()
            if role in _ROLES
        },
        unit=unit or options.preset,
        ago=["first_sex", "last_sex"] if "both" in ago else ago,
        date_order=options.date_order,
        missing=missing_codes(options.missing),
        yes_no={code.casefold(): value for code, value in zip(yes_no, (1.0, 0.0), strict=False)},
        encoding=options.encoding,
        sheet=options.sheet,
        dictionary=options.dictionary,
        window=months_in(window_of(options), "window") or np.inf,
        clip=months_in(options.clip, "clip"),
        episodes=options.episodes,
        unit_codes=unit_codes(options.unit_codes),
        to_interview=options.to_interview,
        preset=options.preset,
    )


@dataclass(frozen=True)
class Survey:
    records: Records
    people: Respondents  # from their own file if there is one, and else from the records
    reported: Reported | None

    @property
    def has_respondents(self) -> bool:
        return self.people.file is not self.records.file


def read_survey(
    options: RecordOptions,
    layout: Layout,
    extra: Sequence[str],
    with_ends: bool = True,
    reported: str | None = None,
    age: str | None = None,
) -> Survey:
    """Read, select and check. `extra` names further columns that either file may have."""
    accounting.require_one_weighting(options)
    names = ("where", "ongoing_if", "in_union")
    conditions = [parse_condition(getattr(options, name), name) for name in names]
    where, ongoing_if, in_union = conditions
    reported = options.reported or reported
    extra = [*extra, *filter(None, [reported]), *(dhs.COLUMNS if options.preset else ())]
    extra += [name for condition in conditions if condition for name in condition.columns]
    source: Any = options.records
    file = open_records(source, layout, extra)
    if options.preset:
        dhs.apply_codes(file)
        dhs.apply_partners(file)
    people, respondents = None, options.respondents
    if respondents is None:
        if options.preset:
            dhs.apply_design(file)
        if where:
            select_people(file, where)
    else:  # the weights and the design are theirs
        people = read_respondents(respondents, layout, extra, where)
        layout.columns = layout.partnership_columns
        if where:
            follow_selection(file, people.file)
    left_out = list(people.ids[people.weight == 0]) if people else []
    if options.preset:
        dhs.require_one_sex(file)
    records = partnerships_in(file, with_ends, left_out, ongoing_if, _lifetimes(people, age))
    check_times(file, reported)
    people = people or everyone_in(records)
    if options.preset:
        dhs.remark_on_ages(people.file, selected=where is not None)
    counts = read_reported(records, people, reported)
    check_weights(people.file, people.source)
    _leave_out_unasked(records, people, counts, options.blank)
    return Survey(records, people, check_partners(records, people, counts, in_union))


def _lifetimes(people: Respondents | None, age: str | None) -> pd.Series | None:
    if people is None or (lived := months_lived(people.file, age_column(people.file, age))) is None:
        return None
    return lived.iloc[people.source].set_axis(people.ids)


def _leave_out_unasked(
    records: Records, people: Respondents, reported: Reported | None, blank: str | None
) -> None:
    file, ids = records.file, pd.Index(people.ids)
    counts = reported.counts if reported else np.full(len(ids), np.nan)
    nobody = np.full(len(ids), False)
    shown = Shown(ids.isin(records.all_ids[records.answered]), counts, nobody, nobody)
    is_recode = bool(file.layout.preset) and people.file.has_column(dhs.named(file, dhs.TIMES[0]))
    if is_recode:
        own = Shown(
            *(one[people.file.rows[people.source]] for one in dhs.shown_of_people(people.file))
        )
        shown = own._replace(answered=own.answered | ids.isin(records.ids))
    left_out = unasked(shown, is_whole=is_recode)
    if blank is None and not shown.had_none.any():  # so nothing tells the two meanings apart
        in_rows = left_out & ids.isin(records.all_ids)
        if file.is_wide and in_rows.mean() > STRAY:
            values = {"count": in_rows.sum(), "total": len(ids)}
            file.doubt("people.blanks-unexplained", {"blank": "excluded"}, **values)
        return
    kept = shares_kept(file, shown, left_out, people.weight, blank)
    people.weight, people.unasked = people.weight * kept, kept == 0


def start_findings[A: RecordAssumptions](
    kind: str, assumptions: type[A], survey: Survey, options: RecordOptions, **own: Any
) -> Findings[A]:
    """`own` are the analysis's further assumptions."""
    file = survey.records.file
    layout, columns = file.layout, survey.people.file.layout.columns  # with a preset's design
    assumed = assumptions(
        window_months=layout.window if np.isfinite(layout.window) else None,
        by=tuple(names_in(options.by)),
        to_interview=options.to_interview,
        clip_months=layout.clip,
        ongoing_if=options.ongoing_if,
        rows_merged=survey.records.merged > 0,
        **dict.fromkeys(file.rules, True),
        **own,
    )
    design = Design(design_effect=options.design_effect, where=options.where, preset=options.preset)
    return Findings(
        kind,
        assumptions=assumed,
        origin=Origin(records=file.name),
        design=accounting.with_columns(design, survey.people.file),
        sampling=Sampling(seed=options.seed, bootstrap=options.bootstrap),
        given=_as_given(options, layout) | columns,
    )


def _as_given(options: RecordOptions, layout: Layout) -> dict[str, Any]:
    """How the file was read, with each option in its standard form."""
    names = [one.name for one in options.given_for(Purpose.CODES, Purpose.FILE)]
    names += [*_ROLES, "design_effect", "reported", "in_union", "unit_codes", "blank"]
    given = {name: value for name, value in options.given().items() if name in names} | {
        "unit": layout.unit,
        "ago": layout.ago,
        "missing": missing_codes(options.missing),
        "dictionary": layout.dictionary and str(layout.dictionary),
    }
    given = {name: value for name, value in given.items() if value is not None}
    return {"window": window_of(options), **given, **layout.columns}


def record_reading(
    findings: Findings, survey: Survey, options: RecordOptions, extra: Sequence[str]
) -> None:
    """Account for the files, once every column that will be used has been read."""
    records, people = survey.records, survey.people
    file, layout = records.file, records.file.layout
    files = [file, people.file] if survey.has_respondents else [file]
    accounting.require_named_columns(options, files)
    by_partner = [
        name
        for role, name in layout.names.items()
        if role not in ("id", *DESIGN_ROLES) and file.was_read(name)
    ]
    file.describe_blocks([*by_partner, *file.joined([n for n in extra if file.was_read(n)])])
    name_unused(file, bool(survey.reported and survey.reported.add_up))
    accounting.warn_of_people(records, people)
    accounting.record_files(findings, files)
    reasons = np.where(records.reasons == NO_PARTNER, "", records.reasons)
    findings.append(schema.SET_ASIDE, file.listing(reasons))
    used = {"reason": "used", "rows": int((records.reasons == "").sum())}
    counts = findings[schema.SET_ASIDE]["reason"].value_counts()
    findings.append(schema.ROWS, [used, *({"reason": r, "rows": n} for r, n in counts.items())])
    accounting.record_partnerships(findings, records, people)
