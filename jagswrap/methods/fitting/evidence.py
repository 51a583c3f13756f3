"""What a fit is given: a printed table, published summaries, or one answer a respondent."""

import functools
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from jagswrap.errors import InputError
from jagswrap.findings import Findings, ShowProgress
from jagswrap.inputs.files.text import source_name
from jagswrap.inputs.tables.evidence import Evidence
from jagswrap.inputs.tables.group_sizes import one_size
from jagswrap.inputs.tables.reader import Reading, read_evidence
from jagswrap.inputs.tables.summaries import Summaries
from jagswrap.methods.fitting.answers import evidence_from_answers
from jagswrap.options.declare import Purpose
from jagswrap.options.reading import AnswerOptions, PrintedTableOptions
from jagswrap.options.tables import ReadOptions, TableFitOptions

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
        raise InputError(
            f"{strays[0].flag} is for a file of individual records. Name the column of answers "
            "with --column."
        )
    if options.method == "paper":
        if options.table is None:
            raise InputError("Name a table. Published summaries alone need --method calibrated.")
        other, strays = "calibrated", options.given_for(Purpose.SUMMARIES, Purpose.CALIBRATED)
    else:
        other, strays = "paper", options.given_for(Purpose.PAPER)
    if strays:
        raise InputError(
            f"The {options.method} method cannot take {strays[0].flag}. Use --method {other}."
        )
    settings = {"table": described(options.table), "method": options.method}
    return Findings(
        kind, settings | options.given(PrintedTableOptions) | options.given(AnswerOptions)
    )


def read_into(
    findings: Findings,
    options: ReadOptions | TableFitOptions,
    unit: str | None,
    show_progress: ShowProgress,
    to_fit: bool,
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
            source, groups=groups, unit=unit, to_fit=to_fit, progress=progress, **settings
        )
    findings.notes += reading.notes
    findings.warnings += reading.warnings
    if not reading.contents and (place := reading.evidence[0].place):
        findings.settings |= {"found_on_page": place.page, "caption": place.caption}
    return reading


def evidence_for(
    findings: Findings,
    options: TableFitOptions,
    unit: str | None,
    typed_in: Callable[[str | None], Summaries],
    are_times: bool,
    show_progress: ShowProgress,
) -> list[Evidence]:
    """`typed_in` reads the summaries that were typed, with bare numbers in a given unit."""
    if _reads_records(options):
        if typed_in(unit):
            raise InputError(
                "With --column, the answers hold their own summaries. Leave those out."
            )
        return evidence_from_answers(findings, options, unit, are_times)
    if options.table is None:
        return [Evidence.of_summaries(typed_in(unit), one_size(options.n), options.design_effect)]
    evidence = read_into(findings, options, unit, show_progress, to_fit=True).evidence
    typed = typed_in(evidence[0].unit)
    if typed and len(evidence) > 1:
        raise InputError(
            "One mean, median or pair of quartiles cannot serve several groups. Pick one with "
            "--group, or add a row of them to the table."
        )
    if evidence[0].variable:
        findings.notes.insert(0, f'The variable is "{evidence[0].variable}".')
    if options.method == "paper" and any(one.summaries for one in evidence):
        findings.notes.append(
            "The paper's method did not use the table's mean, median or quartiles. To use them, "
            "give --method calibrated."
        )
    return [
        replace(
            one,
            table=one.table and one.table.rescaled(),
            summaries=one.summaries.overruled_by(typed),
        )
        for one in evidence
    ]
