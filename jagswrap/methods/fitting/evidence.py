"""What a fit is given: a printed table, published summaries, or one answer a respondent."""

import functools
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from jagswrap.core.assumptions import Design, Origin
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings, ShowProgress
from jagswrap.core.messages import message
from jagswrap.core.options.declare import Purpose
from jagswrap.core.options.estimates import EstimateOptions
from jagswrap.core.options.reading import AnswerOptions, PrintedTableOptions
from jagswrap.core.options.tables import ReadOptions, TableFitOptions
from jagswrap.inputs.files.text import source_name
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.figures.sample_size import one_size
from jagswrap.inputs.tables.reader import Reading, read_evidence
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.methods.fitting.answers import evidence_from_answers
from jagswrap.methods.fitting.assumptions import TableAssumptions

FEW_PAGES = 20


def described(source: Any) -> str | None:
    if source is None:
        return None
    return "a DataFrame" if hasattr(source, "columns") else source_name(source)


def _reads_records(options: TableFitOptions) -> bool:
    return bool({"column", "preset"} & options.given().keys())


def start_findings(kind: str, options: TableFitOptions) -> Findings:
    """Refuse options that belong to the other method or to another kind of file."""
    if not _reads_records(options) and (strays := options.given_for(Purpose.DESIGN)):
        raise refusal("fitting.needs-column", name=strays[0].name)
    if options.method == "paper":
        if options.table is None:
            raise refusal("fitting.table-needed")
        purposes = Purpose.SUMMARIES, Purpose.CALIBRATED, Purpose.FOLLOW_UP
        other, strays = "calibrated", options.given_for(*purposes)
    else:
        other, strays = "paper", options.given_for(Purpose.PAPER)
    if strays:
        raise refusal(
            "fitting.other-method", method=options.method, name=strays[0].name, other=other
        )
    table = described(options.table)
    given = {"table": table} | options.given(PrintedTableOptions) | options.given(AnswerOptions)
    design = Design(
        design_effect=options.design_effect,
        where=options.where,
        preset=options.given().get("preset"),
    )
    assumed = TableAssumptions(method=options.method)
    return Findings(
        kind, assumptions=assumed, origin=Origin(table=table), design=design, given=given
    )


def read_into(
    findings: Findings,
    options: ReadOptions | TableFitOptions | EstimateOptions,
    unit: str | None,
    show_progress: ShowProgress,
    to_fit: bool,
    may_be_ages: bool = False,
    is_beside: Callable[[str], bool] | None = None,
) -> Reading:
    settings = options.given(PrintedTableOptions)
    groups = settings.pop("group", [])
    groups = [groups] if isinstance(groups, str) else list(map(str, groups))
    source: Any = options.table
    with ExitStack() as stack:
        # Only a long PDF takes long enough to need a progress bar.
        display = functools.cache(lambda: stack.enter_context(show_progress("Reading pages")))

        def progress(done: int, total: int) -> None:
            if total > FEW_PAGES and (update := display()):
                update(done, total)

        reading = read_evidence(
            source,
            groups=groups,
            unit=unit,
            to_fit=to_fit,
            may_be_ages=may_be_ages,
            is_beside=is_beside,
            progress=progress,
            **settings,
        )
    findings.messages += reading.messages
    findings.keep_pictures(reading.pictures)
    if not reading.contents and (place := reading.evidence[0].place):
        findings.origin = replace(findings.origin, found_on_page=place.page, caption=place.caption)
        findings.given |= {"found_on_page": place.page, "caption": place.caption}
    return reading


def evidence_for(
    findings: Findings,
    options: TableFitOptions,
    unit: str | None,
    typed_in: Callable[[str | None], Summaries],
    are_times: bool,
    show_progress: ShowProgress,
    is_beside: Callable[[str], bool] | None = None,
) -> list[Evidence]:
    """`typed_in` reads the summaries that were typed, with bare numbers in a given unit."""
    if _reads_records(options):
        if typed_in(unit):
            raise refusal("fitting.summaries-with-column")
        return evidence_from_answers(findings, options, unit, are_times)
    if options.table is None:
        return [Evidence.of_summaries(typed_in(unit), one_size(options.n), options.design_effect)]
    reading = read_into(findings, options, unit, show_progress, to_fit=True, is_beside=is_beside)
    evidence = reading.evidence
    typed = typed_in(evidence[0].unit)
    if typed and len(evidence) > 1:
        raise refusal("fitting.summaries-for-groups")
    if evidence[0].variable:
        findings.messages.insert(0, message("fitting.variable", name=evidence[0].variable))
    if options.method == "paper" and any(one.summaries for one in evidence):
        findings.say("fitting.summaries-unused")
    return [
        replace(
            one,
            table=one.table and one.table.rescaled(),
            summaries=one.summaries.overruled_by(typed),
        )
        for one in evidence
    ]
