"""A study: its parameter table, and then each step's fit, cautions and assumptions."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from jagswrap.analyses.parameters.options import MODELS
from jagswrap.analyses.parameters.report import page as parameters
from jagswrap.analyses.parameters.report.lines import table_lines
from jagswrap.analyses.parameters.report.match import match_sections
from jagswrap.analyses.parameters.report.model_files import model_files
from jagswrap.analyses.parameters.sheets import PARAMETERS as PARAMETER_ROWS
from jagswrap.core.analysis import analysis_of
from jagswrap.core.findings import Findings, within
from jagswrap.core.messages import Level, Message, Text, message
from jagswrap.core.names import STUDY
from jagswrap.core.schema import AS_RECORDED
from jagswrap.core.wording import capitalised
from jagswrap.report.contents import Report, assumptions_section, headline_for, page_for
from jagswrap.report.headline import Headline
from jagswrap.report.methods import works_cited
from jagswrap.report.page import Files, Page, Picture, Section
from jagswrap.storage.writing import safe_names
from jagswrap.studies.assumptions import Assumptions
from jagswrap.studies.labels import labels_of, under_headings
from jagswrap.studies.methods import methods, sources_of
from jagswrap.studies.options import PARAMETERS
from jagswrap.studies.paper.latex import bibtex, table_in_latex
from jagswrap.studies.paper.table import paper_table, table_in_word


def _has_section(step: Findings) -> bool:
    """A parameter that was only typed in has nothing to show beyond its row of the table."""
    is_typed = analysis_of(step.kind).own_name and not (step.origin.table or step.origin.records)
    return step.kind != PARAMETERS and not is_typed


def _step_folders(findings: Findings) -> dict[str, str]:
    names = safe_names(name for name, step in findings.steps.items() if _has_section(step))
    return {name: f"step-{safe}" for name, safe in names.items()}


def _title(findings: Findings) -> str:
    handed, title = findings.steps.get(PARAMETERS), findings.assumptions.title
    what = f"inputs for {MODELS[handed.assumptions.target]}" if handed else "estimates"
    return f"{title}: {what}" if title else capitalised(what)


def _paper_files(findings: Findings, section: Section, own: Headline) -> Files:
    caption = _title(findings)
    cited = works_cited(section)
    return {
        "parameters.docx": lambda: table_in_word(paper_table(findings, own), caption),
        "parameters.tex": lambda: table_in_latex(paper_table(findings, own), caption),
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


def _step_section(label: str, step: Findings, own: Page, folder: str) -> Section:
    asked = assumptions_section(
        f"{label}: {own.title[0].lower()}{own.title[1:]}", step, own.headline
    )
    text = [*own.headline.sentences, *asked.text, *_sampling(step)]
    picture = fit_picture(own)
    return replace(
        asked,
        text=_in_study([*text, f"Its tables are in the folder {folder}."]),
        table=first_table(own),
        picture=picture and replace(picture, name=folder, shows=step.origin.fingerprint or ""),
        messages=_in_study(asked.messages),
    )


def _typed_sections(findings: Findings, headline: Headline) -> list[Section]:
    """For the steps that have no section, and for the study as a whole."""
    typed = [name for name in headline.labels if not _has_section(findings.steps[name])]
    said = [
        one
        for one in findings.said
        if one.level is not Level.LOG
        and (one.id.startswith("studies.") or set(one.about[:1]) & set(typed))
    ]
    return [Section("Typed values, formulas and conditions", messages=said)] if said else []


def headline(findings: Findings) -> Headline:
    handed, labels = findings.steps.get(PARAMETERS), labels_of(findings)
    own = [name for name in labels if analysis_of(findings.steps[name].kind).own_name]
    shown = [PARAMETERS] if handed else [name for name in labels if name not in own]
    heads = {name: headline_for(findings.steps[name]) for name in shown}
    rows = [
        row | {"case": within(name, row["case"])} for name, own in heads.items() for row in own.rows
    ]
    rows += [
        row | {"case": within(name, row["case"])}
        for name in own
        for row in findings.steps[name].rows
        if not row["case"].endswith(AS_RECORDED)
    ]
    sentences: list[Text] = [
        "To have these in a transmission model's own terms, add `[parameters]`."
    ]
    if handed:
        sentences = _in_study(heads[PARAMETERS].sentences)
    assumptions = [text for own in heads.values() for text in own.assumptions]
    lines, steps = table_lines(findings), findings.steps.values()
    if any(one.origin.heading or analysis_of(one.kind).own_name for one in steps):
        lines = under_headings(findings, lines)
        sentences = sentences if handed else []
    if require := findings.assumptions.require:
        kept = message("studies.kept", kept=findings.assumptions.kept, conditions=require)
        sentences = [kept, *sentences]
    needs_names = any(own.needs_names for own in heads.values())
    return Headline(
        sentences,
        rows,
        lines,
        needs_names=needs_names,
        assumptions=_in_study(assumptions),
        labels=labels,
    )


def _for_model(findings: Findings) -> pd.DataFrame:
    """The model's parameters, and those that steps give under their own names."""
    table, handed = findings[PARAMETER_ROWS], findings.steps[PARAMETERS]
    own = [name for name, step in findings.steps.items() if analysis_of(step.kind).own_name]
    is_handed = table.index < len(handed.rows_in(PARAMETER_ROWS))
    return table[is_handed | table["step"].isin(own)] if own else table[is_handed]


def page(findings: Findings) -> Page:
    folders, handed = _step_folders(findings), findings.steps.get(PARAMETERS)
    pages = {name: page_for(findings.steps[name]) for name in folders}
    of_steps = {name: own.methods for name, own in pages.items() if own.methods}
    for_paper, first = methods(findings, of_steps), headline(findings)
    sections = [
        _step_section(first.labels[name], findings.steps[name], own, folders[name])
        for name, own in pages.items()
    ]
    sections += [
        replace(one, title=f"{first.labels[name]}: {one.title.lower()}", in_terminal=False)
        for name, own in pages.items()
        for one in own.sections
        if one.excerpts
    ]
    sections += _typed_sections(findings, first)
    if handed:
        asked = assumptions_section("The model's parameters", handed, first)
        sections += [replace(asked, messages=_in_study(asked.messages)), *match_sections(handed)]
    sections += [
        *parameters.lacking_sections(findings),
        *parameters.change_sections(findings, first, handed.assumptions.target if handed else None),
        parameters.all_parameters(findings),
        for_paper,
    ]
    files = _paper_files(findings, for_paper, first) | (
        model_files(handed, _for_model(findings)) if handed else {}
    )
    for name, own in pages.items():
        for file, text in (item for one in own.sections for item in one.listings.items()):
            files[f"{folders[name]}/{file}"] = text.__str__
    return Page(_title(findings), sections, files=files, folders=folders)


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
