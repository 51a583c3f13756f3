"""The table for a paper, with its cautions as footnotes, before it is set in Word or LaTeX."""

from dataclasses import replace

from jagswrap.analyses.parameters import sheets
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings
from jagswrap.core.messages import message
from jagswrap.core.names import PLAIN
from jagswrap.core.wording import listed
from jagswrap.report.answer import Answer, Footnote, answer
from jagswrap.report.contents import headline_for
from jagswrap.report.headline import Headline
from jagswrap.report.terms import BOOTSTRAP, WIDENED
from jagswrap.studies.labels import under_headings


def _interval(step: Findings) -> str:
    if status := analysis_of(step.kind).own_name:
        return "confidence" if status == "estimated" else ""
    return "credible" if step.runs and headline_for(step).interval != BOOTSTRAP else "bootstrap"


def _notes(study: Findings, headline: Headline) -> list[str]:
    kinds = {_interval(study.steps[name]) for name in headline.labels} - {""}
    notes = []
    if kinds:
        notes.append(
            f"Intervals are {listed(sorted(kinds), 'or')} intervals, and leave out any survey bias."
        )
    if any(line.status == "assumed" and not line.is_assumed for line in headline.lines):
        notes.append("An assumed parameter's interval is that of the distribution chosen for it.")
    if require := study.assumptions.require:
        kept = message("studies.kept", kept=study.assumptions.kept, conditions=require)
        notes.append(kept.text(PLAIN))
    if WIDENED in headline.assumptions:
        notes.append(WIDENED)
    if any(row.use and row.match == "poor" for row in _labelled_rows(study)):
        notes.append("Where no distribution is given, none follows the draws; use draws.csv.")
    if lacking := [row.parameter for row in study.rows_in(sheets.NOT_SUPPLIED)]:
        notes.append(f"The model needs these from other sources: {'; '.join(lacking)}.")
    return notes


def _labelled_rows(study: Findings) -> list:
    return [row for row in study.rows_in(sheets.PARAMETERS) if hasattr(row, "use")]


def paper_table(study: Findings, headline: Headline) -> Answer:
    headline = replace(headline, lines=under_headings(study, headline.lines))
    shown = answer(headline, study.cautions, PLAIN, for_paper=True)
    table = shown.table.drop(columns=[] if headline.needs_names else "Name", errors="ignore")
    notes = [one._replace(text=one.text.replace("`", "")) for one in shown.footnotes]
    notes.append(Footnote("", " ".join(_notes(study, headline)), False))
    return replace(shown, table=table, footnotes=notes)


def table_in_word(shown: Answer, caption: str) -> bytes:
    from jagswrap.report.word import Document  # slow to load

    document = Document(is_wide=True)
    document.heading(caption)
    document.table(shown.table, shown.marks, shown.headings)
    for mark, text, _ in shown.footnotes:
        document.footnote(mark, text)
    return document.saved()
