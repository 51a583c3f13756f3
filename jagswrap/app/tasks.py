"""What a tab's helper can be asked to do. Every number comes from a public function."""

import io
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jagswrap
from jagswrap.api.result import Result, findings_of
from jagswrap.app.form import STUDY, Form, write_study
from jagswrap.app.messages import ABOUT_THE_HEADING, GRID, Fault, Messages
from jagswrap.app.questions import KIND_OF
from jagswrap.app.replies import Answer, Checked, Report
from jagswrap.app.sources import example, list_variables, open_variable, page_picture
from jagswrap.core.analysis import (
    from_tables,
)
from jagswrap.core.errors import JagswrapError
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level, Message, about, message
from jagswrap.inputs.tables.headings import is_age
from jagswrap.report.answer import answer, label
from jagswrap.report.changes import sensitivity_table
from jagswrap.report.contents import headline_for, page_for, sensitivities
from jagswrap.report.headline import stated
from jagswrap.studies.draft import kind_of
from jagswrap.studies.options import PARAMETERS
from jagswrap.studies.report import first_table, fit_picture

__all__ = ["check", "example", "fit", "list_variables", "open_variable", "page_picture", "report"]

FIGURE_DPI = 130


def _fault(id: str, field: str | None = None) -> Fault:
    return Fault(GRID.say(message(id)), field)


def check(form: Form) -> Checked | Fault:
    """Read the grid as a fit would."""
    if is_age(form.variable):
        return _fault("app.ages")
    Path("grid.csv").write_text(form.as_csv(), "utf-8-sig")
    keywords: dict[str, Any] = {k: v for k, v in form.keys.items() if k == "unit"}
    try:
        read = findings_of(jagswrap.read_table("grid.csv", **keywords))
    except JagswrapError as error:
        return Fault.of(error)
    table, said = read.as_read[0], [one for one in read.said if one.id not in ABOUT_THE_HEADING]
    if form.values.get("kind") == KIND_OF["unit"] and not table["unit"]:
        said.append(message("app.unit-assumed"))
    # A row that is in the grid and not in the chart needs its reason in plain sight.
    shown = (
        replace(one, level=Level.CAUTION) if any(name.value for name in one.named("place")) else one
        for one in said
    )
    return Checked(table, kind_of(table, is_alone=False), Messages.of(shown))


def fit(form: Form) -> Answer | Fault:
    if is_age(form.variable):
        return _fault("app.ages")
    if not form.values.get("kind"):
        return _fault("app.kind-needed", "kind")
    if form.is_empty:
        return _fault("app.empty-grid")
    for key, question in from_tables()[form.values["kind"]].questions.items():
        if question.if_blank and key not in form.keys:
            return Fault(question.if_blank, key)
    with tempfile.TemporaryDirectory() as folder:
        (name,) = write_study(Path(folder), [form])
        try:
            result = jagswrap.study(Path(folder, STUDY), progress=True)
        except JagswrapError as error:
            return Fault.of(error)
    return _answer(form, result, name)


def _answer(form: Form, result: Result, name: str) -> Answer:
    step = findings_of(result).steps[name]
    page, headline = page_for(step), headline_for(step)
    picture, table = fit_picture(page), first_table(page)
    assert picture and table is not None
    Result(step).plot(picture.name).savefig(png := io.BytesIO(), format="png", dpi=FIGURE_DPI)
    lines = [
        f"{label(line, headline)}: {stated(line.row, headline.interval)}."
        for line in headline.lines
        if not line.is_assumed
    ]
    changes = sensitivities(step, "", GRID)
    return Answer(
        form,
        lines,
        list(map(GRID.say, headline.assumptions)),
        table,
        None if changes.empty else sensitivity_table(changes),
        png.getvalue(),
        Messages.of(step.said),
    )


def report(forms: Sequence[Form], title: str, source: str, target: str) -> Report:
    """Run the whole study from the very files that the user is given."""
    folder = Path("study")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    write_study(folder, forms, title, source, target)
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as files:
        for path in sorted(folder.iterdir()):
            files.write(path, path.name)
    result = jagswrap.study(folder / STUDY, progress=True)
    result.report(folder / "results")
    made = {n: (folder / "results" / n).read_bytes() for n in ("report.html", "parameters.docx")}
    table = answer(headline_for(findings_of(result)), [], GRID).table
    return Report(
        (list(forms), title, source, target),
        table.drop(columns=["Name", "Distribution", "Source"], errors="ignore"),
        Messages.of(_cautions(findings_of(result))),
        made | {"study.zip": archive.getvalue()},
    )


def _cautions(study: Findings) -> Iterator[Message]:
    """The study's own copies are worded for its file."""
    for name, step in study.steps.items():
        yield from about(None if name == PARAMETERS else name, step.cautions)
