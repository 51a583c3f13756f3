"""The table for a paper has the recommended rows, what they assume, and their cautions."""

import shutil
import subprocess

import docx
import pandas as pd
import pytest

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.names import STUDY

pytestmark = [
    pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning"),
    pytest.mark.xdist_group("paper-table"),
]

POOLED = """
iterations = 400
chains = 2
[pool.review]
label = "Sex work"
surveys = "surveys.csv"
family = "gamma"
[partners.regular]
table = "clients.csv"
recall = "30 days"
duration = "4 months"
[partners.one_off-clients]
table = "report.pdf"
variable = "new clients"
duration = "1-3 days"
[parameters]
target = "compartments"
group_share = "2%"
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pooled")
    jagswrap.examples(folder)
    (folder / "mine.toml").write_text(POOLED, encoding="utf-8")
    jagswrap.study(folder / "mine.toml").report(folder / "out", html=False)
    return folder / "out"


def is_heading(row):
    return row.cells[0].grid_span > 1


@pytest.fixture(scope="module")
def rows(folder):
    """By label, with the marks that are raised after it."""
    head, *body = docx.Document(folder / "parameters.docx").tables[0].rows
    found = {}
    for row in (row for row in body if not is_heading(row)):
        label, *raised = row.cells[0].paragraphs[0].runs
        assert all(run.font.superscript for run in raised)
        cells = {title.text: cell.text for title, cell in zip(head.cells, row.cells, strict=True)}
        found[label.text] = cells | {"marks": raised[0].text.strip().split(",") if raised else []}
    return found


def test_it_has_one_row_for_each_input_and_the_csv_keeps_the_rest(rows, folder):
    assert {label: row["Basis"] == "Assumed" for label, row in rows.items()} == {
        "Sex work: exit rate": False,
        "Sex work: non-members' entry rate": False,
        "Sex work: epidemic's timescale, for the exit rate": True,
        "Regular clients: new partnerships": False,
        "Regular clients: mean partnership duration": True,
        "One off clients: new partnerships": False,
        "One off clients: mean partnership duration": True,
        "Proportion who are in the risk group": True,
    }
    values = pd.read_csv(folder / "parameters.csv", index_col="parameter")["value"]
    assert {"review.exit_rate", "review.entry_rate", "regular.current_partners"} < set(values.index)
    for rate, whose in {"exit": "", "entry": "non-members' "}.items():
        shown = float(rows[f"Sex work: {whose}{rate} rate"]["Estimate"])
        assert shown == pytest.approx(values[f"review.matched_{rate}_rate"], rel=0.005)
    lasts = rows["One off clients: mean partnership duration"]
    assert (lasts["Estimate"], lasts["Unit"]) == ("2", "days")
    assert lasts["Distribution"] == "uniform(min 1, max 3)"


def test_its_rows_stand_under_headings_and_say_how_each_was_got(rows, folder):
    body = docx.Document(folder / "parameters.docx").tables[0].rows
    assert [(at, row.cells[0].text) for at, row in enumerate(body) if is_heading(row)] == [
        (1, "Time in the risk group"),
        (5, "Partner change"),
        (10, "Other inputs to the model"),
    ]
    bases = [row["Basis"] for label, row in rows.items() if label.startswith("Sex work")]
    assert bases == ["Estimated", "Derived", "Assumed"]


def test_every_caution_is_a_footnote_on_its_row(rows, folder):
    notes = docx.Document(folder / "parameters.docx").paragraphs[1:]
    marks = {note.runs[1].text: note.runs[0].text.strip() for note in notes}
    labels = {"review": "Sex work: exit rate", "regular": "Regular clients: new partnerships"}
    labels["one_off-clients"] = "One off clients: new partnerships"
    cautions = findings_of(jagswrap.load(folder)).cautions
    assert {"partners.closed-top", "partners.duration-assumed"} < {one.id for one in cautions}
    for one in cautions:
        risk, remedy = one.risk_and_remedy(STUDY)
        (text,) = (text for text in marks if risk in text)
        assert marks[text] in rows[labels[one.about[0]]]["marks"]
        assert remedy not in text


def test_what_is_not_supplied_covers_the_whole_model(folder):
    lacking = set(pd.read_csv(folder / "not-supplied.csv")["parameter"])
    assert {"group sizes", "mixing", "sex acts", "condom use"} < lacking
    assert "entry rate" not in lacking


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles_within_the_page(folder):
    paper = r"""\documentclass{article}\usepackage{array,booktabs,longtable}
    \begin{document}\input{parameters.tex}\end{document}"""
    (folder / "paper.tex").write_text(paper)
    log = subprocess.check_output(["pdflatex", "-halt-on-error", "paper"], cwd=folder, text=True)
    assert "Overfull" not in log
