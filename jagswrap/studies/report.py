"""A study: its parameter table, and then each step's answer, assumptions and warnings."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from jagswrap.analyses.parameters import sheets
from jagswrap.analyses.parameters.report import page as parameters
from jagswrap.analyses.parameters.report.match import match_sections
from jagswrap.analyses.parameters.report.model_files import model_files
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Message, Text
from jagswrap.core.names import STUDY
from jagswrap.core.wording import counted
from jagswrap.report.contents import Report, headline_for, page_for
from jagswrap.report.headline import Headline
from jagswrap.report.methods.references import REFERENCES
from jagswrap.report.page import Files, Page, Picture, Section
from jagswrap.storage.writing import safe_names
from jagswrap.studies.assumptions import Assumptions
from jagswrap.studies.methods import methods, sources_of
from jagswrap.studies.options import PARAMETERS
from jagswrap.studies.paper.latex import bibtex, table_in_latex


def _step_folders(findings: Findings) -> dict[str, str]:
    names = safe_names(name for name in findings.steps if name != PARAMETERS)
    return {name: f"step-{safe}" for name, safe in names.items()}


def _paper_table(findings: Findings) -> pd.DataFrame:
    titles = ("Meaning", "Value", parameters.INTERVAL, "Unit", "Distribution", "Source")
    table = parameters.parameter_table(findings, *titles)
    if (is_poor := findings[sheets.PARAMETERS]["match"].to_numpy() == "poor").any():
        table.loc[is_poor, "Distribution"] += ", a poor match"
    return table


def _paper_files(findings: Findings, section: Section) -> Files:
    caption = ": ".join(filter(None, ["Parameters", findings.assumptions.title]))
    cited = [work for work in REFERENCES if work.full in section.text]

    def in_word() -> bytes:
        from jagswrap.studies.paper.word import table_in_word  # slow to load

        return table_in_word(_paper_table(findings), caption)

    return {
        "parameters.docx": in_word,
        "parameters.tex": lambda: table_in_latex(_paper_table(findings), caption),
        "references.bib": lambda: bibtex(cited, sources_of(findings)),
        "study-record.json": lambda: study_record(findings),
    }


def _sampling(step: Findings) -> list[str]:
    if not step.runs:
        return []
    rhat, ess = step.estimates["rhat"].max(), step.estimates["ess"].min()
    return [
        f"R-hat is at most {rhat:.3f}, and each estimate has at least {ess:,.0f} effective draws."
    ]


def _in_study(said: Iterable[Text]) -> list[Any]:
    return [one.in_voice(STUDY) if isinstance(one, Message) else one for one in said]


def fit_picture(page: Page) -> Picture | None:
    """The one that shows the fit, or else the first."""
    return min(page.pictures, key=lambda one: one.name not in ("fit", "forest"), default=None)


def first_table(page: Page) -> pd.DataFrame | None:
    return next((one.table for one in page.sections if one.table is not None), None)


def _step_section(name: str, step: Findings, own: Page, folder: str) -> Section:
    text = [*_in_study(headline_for(step).sentences), *_sampling(step)]
    text += [f"Its tables are in the folder {folder}."]
    picture = fit_picture(own)
    picture = picture and replace(picture, name=folder)
    return Section(
        f"{name}: {own.title}", text, first_table(own), picture, messages=_in_study(step.said)
    )


def headline(findings: Findings) -> Headline:
    handed = findings.steps.get(PARAMETERS)
    names = [name for name in findings.steps if name != PARAMETERS]
    if handed:
        sentences = _in_study(headline_for(handed).sentences)
    else:
        sentences = [
            f"The table has the main estimates of {counted(len(names), 'step')}.",
            "To have them in a transmission model's own terms, add `[parameters]`.",
        ]
    rows = [
        row | {"case": within(name, row["case"])}
        for name in ([PARAMETERS] if handed else names)
        for row in headline_for(findings.steps[name]).rows
    ]
    return Headline(sentences, rows)


def page(findings: Findings) -> Page:
    folders, handed = _step_folders(findings), findings.steps.get(PARAMETERS)
    pages = {name: page_for(findings.steps[name]) for name in folders}
    of_steps = {name: own.methods for name, own in pages.items() if own.methods}
    for_paper, table = methods(findings, of_steps), _paper_table(findings)
    brief = parameters.parameter_table(findings, "Value", parameters.INTERVAL, "Unit")
    messages = _in_study(handed.said) if handed else []
    sections = [
        Section("Parameters", [parameters.INTERVALS], table, messages=messages),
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
    return Page(findings.assumptions.title or "Study", sections, files=files, folders=folders)


REPORT = Report(headline, page)


def _of_step(step: Findings) -> dict[str, Any]:
    fits = {
        case: {
            "model": run.job.model_name,
            "model_sha256": run.job.model_hash,
            "chains": len(run.job.inits),
            "iterations": sum(run.rounds),
            "thinning": run.job.thin,
        }
        for case, run in step.runs.items()
    }
    about = {name: getattr(step.origin, name) for name in ("keys", "source", "inputs", "models")}
    return {"kind": step.kind, **about, "fits": fits}


def study_record(findings: Findings[Assumptions]) -> str:
    steps = {name: _of_step(one) for name, one in findings.steps.items() if name != PARAMETERS}
    record = findings.assumptions.settings | {"call": findings.origin.call}
    record |= {"inputs": findings.origin.inputs, "steps": steps, "versions": findings.versions}
    return json.dumps(record, indent=1, ensure_ascii=False) + "\n"
