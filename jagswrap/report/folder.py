"""Everything that a command writes to its output folder."""

from pathlib import Path

from jagswrap.findings import Findings
from jagswrap.report import netcdf
from jagswrap.report.drawing import house_style, render
from jagswrap.report.draws import write_draws_csv
from jagswrap.report.html import to_html
from jagswrap.report.pages import page_for
from jagswrap.report.writing import staged, write_csv

DRAWS_A_CASE = 10_000


def write_folder(findings: Findings, folder: Path) -> None:
    page = page_for(findings)
    with staged(folder) as scratch:
        netcdf.save(findings, scratch / "result.nc")
        for name, table in {"estimates": findings.estimates, **findings.tables}.items():
            write_csv(table, scratch / f"{name}.csv")
        if "priors" in findings.tables:
            write_draws_csv(findings, scratch / "draws.csv", DRAWS_A_CASE)
        for section in page.sections:
            if section.title == "Methods":
                (scratch / "methods.txt").write_text("\n\n".join(section.text) + "\n", "utf-8")
        images = {}
        for picture in page.pictures:
            figure = render(picture)
            with house_style():
                figure.savefig(scratch / f"{picture.name}.png", pil_kwargs={"compress_level": 3})
                figure.set_layout_engine("none")  # laid out once is enough
                figure.savefig(scratch / f"{picture.name}.pdf")
            images[picture.name] = (scratch / f"{picture.name}.png").read_bytes()
        (scratch / "report.html").write_text(to_html(page, findings, images), encoding="utf-8")
