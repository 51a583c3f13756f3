"""Everything that a command writes to its output folder."""

from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from jagswrap.core import schema
from jagswrap.core.findings import Findings
from jagswrap.core.names import Voice
from jagswrap.report.contents import page_for
from jagswrap.report.figure_process import FIGURES, RESULT, FigureProcess, write
from jagswrap.report.html import to_html
from jagswrap.report.kept_figures import copy_if_same
from jagswrap.report.methods.files import write_methods
from jagswrap.report.page import Page
from jagswrap.storage.draws import write_draws_csv
from jagswrap.storage.finished import remove_interim_files
from jagswrap.storage.ownership import replacing
from jagswrap.storage.writing import write_csv


def write_folder(
    findings: Findings, folder: Path, html: bool, voice: Voice, drawer: FigureProcess | None = None
) -> Page:
    page = page_for(findings)
    pictures = page.pictures if html else []
    with replacing(folder, "report", findings.sources) as scratch, drawer or nullcontext():
        to_draw = [one for one in pictures if not copy_if_same(one, findings, folder, scratch)]
        # The second process takes the figures, or else a study's large result.
        slowest = FIGURES if to_draw else RESULT
        drawer = drawer if to_draw or findings.steps else None
        if drawer:
            drawer.start(slowest, findings, scratch)
        if to_draw:
            write(RESULT, findings, scratch)
        _write_tables(findings, scratch, page.folders)
        if page.methods:
            write_methods(page.methods, scratch)
        listings = [item for section in page.sections for item in section.listings.items()]
        for name, content in [*((name, make()) for name, make in page.files.items()), *listings]:
            if isinstance(content, bytes):
                (scratch / name).write_bytes(content)
            else:
                (scratch / name).write_text(content, "utf-8", newline="")
        if not (drawer and drawer.succeeded()):
            write(slowest, findings, scratch)
        if html:
            images = {p.name: (scratch / f"{p.name}.png").read_bytes() for p in pictures}
            (scratch / "report.html").write_text(
                to_html(page, findings, voice, images), encoding="utf-8"
            )
    if findings.steps:
        remove_interim_files(folder)
    return page


def _write_tables(findings: Findings, folder: Path, of_steps: dict[str, str]) -> None:
    steps = {folder / place: findings.steps[name] for name, place in of_steps.items()}
    for place, own in {folder: findings, **steps}.items():
        place.mkdir(exist_ok=True)
        for name, table in {"estimates": own.estimates, **own.tables}.items():
            write_csv(table, place / f"{name}.csv")
    if schema.PRIORS in findings:
        cases = set(findings[schema.PRIORS]["case"])  # not each survey of a pool
        kept = {case: draws for case, draws in findings.posteriors.items() if case in cases}
        write_draws_csv(replace(findings, posteriors=kept), folder / "draws.csv", is_brief=True)
