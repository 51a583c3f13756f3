"""What a tab's helper can be asked to do. Every number comes from a public function."""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jagswrap
from jagswrap.api.result import Result, findings_of
from jagswrap.app.form import STUDY, Form, write_study
from jagswrap.app.messages import Fault, about_the_heading, in_page
from jagswrap.app.replies import Answer, Checked, Messages, Report
from jagswrap.app.sources import example, list_variables, open_variable, page_picture
from jagswrap.errors import JagswrapError
from jagswrap.inputs.tables.headings import is_age
from jagswrap.report.contents import page_for
from jagswrap.report.draft import kind_of

__all__ = ["check", "example", "fit", "list_variables", "open_variable", "page_picture", "report"]

FIGURE_DPI = 130
_AGES = (
    "These seem to be ages, and not times in a risk group or numbers of partners. If they are not "
    "ages, change “What was measured”."
)


def _of_the_grid(message: str) -> str:
    """The user has a grid, and has never seen the file that was written from it."""
    message = re.sub(r"^\S*\.csv, row ", "Row ", message.partition("\n  The row was split")[0])
    return re.sub(r"^\S*\.csv\b", "The table", message)


def _fault(error: JagswrapError) -> Fault:
    fault = Fault.of(error)
    return replace(fault, text=_of_the_grid(fault.text))


def _messages(warnings: Sequence[str], notes: Sequence[str]) -> Messages:
    return Messages(*([_of_the_grid(in_page(text)) for text in kind] for kind in (warnings, notes)))


def check(form: Form) -> Checked | Fault:
    """Read the grid as a fit would."""
    if is_age(form.variable):
        return Fault(_AGES)
    Path("grid.csv").write_text(form.as_csv(), "utf-8-sig")
    keywords: dict[str, Any] = {k: v for k, v in form.keys.items() if k == "unit"}
    try:
        read = jagswrap.read_table("grid.csv", **keywords).to_dict()
    except JagswrapError as error:
        return _fault(error)
    table, notes = read["tables"][0], read["notes"]
    warnings = [text for text in read["warnings"] if not about_the_heading(text)]
    if form.values.get("kind") == "duration" and not table["unit"]:
        warnings.append("No unit of time is named, so years will be assumed. Choose one below.")
    # A row that is in the grid and not in the chart needs its reason in plain sight.
    of_rows = [text for text in notes if text.startswith("Row ")]
    notes = [text for text in notes if text not in of_rows]
    kind = kind_of(table, is_alone=False)
    return Checked(table, kind, _messages([*warnings, *of_rows], notes))


def fit(form: Form) -> Answer | Fault:
    if is_age(form.variable):
        return Fault(_AGES)
    if not form.values.get("kind"):
        return Fault("Choose one, as the table's heading does not say.", "kind")
    if form.is_empty:
        return Fault("Fill in the categories, and the people or the percent in each.")
    if form.values["kind"] == "partners" and "duration" not in form.keys:
        return Fault('Say how long such a partnership lasts, as in "4 months".', "duration")
    with tempfile.TemporaryDirectory() as folder:
        (name,) = write_study(Path(folder), [form])
        try:
            result = jagswrap.study(Path(folder, STUDY), progress=True)
        except JagswrapError as error:
            return _fault(error)
    return _answer(form, result, name)


def _answer(form: Form, result: Result, name: str) -> Answer:
    findings = findings_of(result)
    sections = page_for(findings).sections
    step = next(one for one in sections if one.title.startswith(f"{name}: "))
    assert step.picture and step.table is not None
    result.plot(step.picture.name).savefig(png := io.BytesIO(), format="png", dpi=FIGURE_DPI)
    sentences = [in_page(text) for text in step.text if "in the folder" not in text]
    assumptions = [text for text in sentences[1:] if "assum" in text]
    changes = next((one.table for one in sections if one.title.startswith("Sensitivity")), None)
    return Answer(
        form,
        [text for text in sentences if text not in assumptions],
        assumptions,
        step.table,
        None if changes is None else changes.drop(columns="Result").map(_without_key),
        png.getvalue(),
        _messages(step.warnings, step.notes),
    )


def _without_key(cell: str) -> str:
    return re.sub(r" \(`?\w+ = .*\)$", "", cell)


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
    table = page_for(findings_of(result)).sections[0].table
    assert table is not None
    return Report(
        (list(forms), title, source, target),
        table.drop(columns=["Distribution", "Source"], errors="ignore"),
        _messages(result.warnings, []),
        made | {"study.zip": archive.getvalue()},
    )
