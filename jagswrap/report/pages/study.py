"""A study: its parameter table, and then each step's answer, assumptions and warnings."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from jagswrap import schema
from jagswrap.findings import Findings
from jagswrap.options.keywords import in_study
from jagswrap.options.study import PARAMETERS
from jagswrap.report.methods.references import REFERENCES
from jagswrap.report.methods.study import methods, sources_of
from jagswrap.report.model_files import model_files
from jagswrap.report.page import Page, Section, formatted, interval, number
from jagswrap.report.pages import parameters
from jagswrap.report.pages.match import match_sections
from jagswrap.report.paper.latex import bibtex, table_in_latex
from jagswrap.report.paper.record import study_record
from jagswrap.storage.writing import safe_names

type Files = dict[str, Callable[[], str | bytes]]


def step_folders(findings: Findings) -> dict[str, str]:
    names = safe_names(name for name in findings.steps if name != PARAMETERS)
    return {name: f"step-{safe}" for name, safe in names.items()}


def _paper_table(findings: Findings) -> pd.DataFrame:
    columns: dict[str, Any] = {
        "Parameter": "parameter",
        "Meaning": "meaning",
        "Value": lambda row: number(row.value),
        parameters.INTERVAL: lambda row: interval(row.lower, row.upper),
        "Unit": "unit",
        "Distribution": lambda row: row.distribution + ", a poor match" * (row.match == "poor"),
        "Source": "source",
    }
    return formatted(findings[schema.PARAMETERS], columns)


def _paper_files(findings: Findings, section: Section) -> Files:
    caption = ": ".join(filter(None, ["Parameters", findings.settings["title"]]))
    cited = [work for work in REFERENCES if work.full in section.text]

    def in_word() -> bytes:
        from jagswrap.report.paper.word import table_in_word  # slow to load

        return table_in_word(_paper_table(findings), caption)

    return {
        "parameters.docx": in_word,
        "parameters.tex": lambda: table_in_latex(_paper_table(findings), caption),
        "references.bib": lambda: bibtex(cited, sources_of(findings)),
        "study-record.json": lambda: study_record(findings),
    }


def _messages(step: Findings) -> dict[str, Any]:
    return {
        "warnings": list(map(in_study, dict.fromkeys([*step.failures, *step.warnings]))),
        "notes": list(map(in_study, dict.fromkeys(step.notes))),
    }


def _sampling(step: Findings) -> list[str]:
    if not step.runs:
        return []
    rhat, ess = step.estimates["rhat"].max(), step.estimates["ess"].min()
    return [
        f"R-hat is at most {rhat:.3f}, and each estimate has at least {ess:,.0f} effective draws."
    ]


def _step_section(name: str, step: Findings, own: Page, folder: str) -> Section:
    answer = [text for text in own.headline if "`jagswrap duration " not in text]
    text = [*map(in_study, answer), *_sampling(step)]
    text += [f"Its tables are in the folder {folder}."]
    table = next((one.table for one in own.sections if one.table is not None), None)
    pictures = sorted(own.pictures, key=lambda picture: picture.name not in ("fit", "forest"))
    picture = replace(pictures[0], name=folder) if pictures else None
    return Section(f"{name}: {own.title}", text, table, picture, **_messages(step))


def page(findings: Findings, page_for: Callable[[Findings], Page]) -> Page:
    folders, handed = step_folders(findings), findings.steps.get(PARAMETERS)
    pages = {name: page_for(findings.steps[name]) for name in folders}
    of_steps = {
        name: next(one for one in own.sections if one.title == "Methods")
        for name, own in pages.items()
    }
    for_paper, table = methods(findings, of_steps), _paper_table(findings)
    brief = table[[title for title in table if title not in ("Meaning", "Distribution", "Source")]]
    messages = _messages(handed) if handed else {}
    sections = [
        Section("Parameters", [parameters.INTERVALS], table, **messages),
        Section("Parameters", table=brief, in_terminal=True, in_report=False),
        *(match_sections(handed) if handed else []),
        *(_step_section(name, findings.steps[name], pages[name], folders[name]) for name in pages),
        *parameters.sensitivity_sections(findings),
        *parameters.lacking_sections(findings),
        for_paper,
    ]
    files = _paper_files(findings, for_paper) | (model_files(handed) if handed else {})
    for name, own in pages.items():
        for file, text in (item for one in own.sections for item in one.listings.items()):
            files[f"{folders[name]}/{file}"] = text.__str__
    return Page(findings.settings["title"] or "Study", sections, files=files, by_step=True)
