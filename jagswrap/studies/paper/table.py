"""The table for a paper, with its cautions as footnotes, before it is set in Word or LaTeX."""

from dataclasses import replace

from jagswrap.analyses.parameters import sheets
from jagswrap.core.findings import Findings
from jagswrap.core.names import PLAIN
from jagswrap.core.wording import listed
from jagswrap.report.answer import Answer, Footnote, answer
from jagswrap.report.contents import headline_for
from jagswrap.report.headline import Headline
from jagswrap.report.terms import BOOTSTRAP, WIDENED


def _notes(study: Findings, headline: Headline) -> list[str]:
    steps = [study.steps[name] for name in headline.labels]
    is_fitted = (one.runs and headline_for(one).interval != BOOTSTRAP for one in steps)
    kinds = {"credible" if fitted else "bootstrap" for fitted in is_fitted}
    notes = [
        f"Intervals are {listed(sorted(kinds), 'or')} intervals, and leave out any survey bias."
    ]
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
    shown = answer(headline, study.cautions, PLAIN, for_paper=True)
    table = shown.table.drop(columns=[] if headline.needs_names else "Name", errors="ignore")
    notes = [one._replace(text=one.text.replace("`", "")) for one in shown.footnotes]
    notes.append(Footnote("", " ".join(_notes(study, headline)), False))
    return replace(shown, table=table, footnotes=notes)


def table_in_word(shown: Answer, caption: str) -> bytes:
    from jagswrap.report.word import Document  # slow to load

    document = Document(is_wide=True)
    document.heading(caption)
    document.table(shown.table, shown.marks)
    for mark, text, _ in shown.footnotes:
        document.footnote(mark, text)
    return document.saved()
