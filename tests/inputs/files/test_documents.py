"""Word files, web pages and XML: choosing among their tables, and their limits."""

import io
import zipfile

import docx
import pytest
from messages import refused, said

import jagswrap
from jagswrap.inputs.reviews.reader import read_review

AGE = [["Age", "n"], ["15-24", "70"], ["25+", "50"]]
YEARS = [["Years selling sex", "n"], ["0-2", "90"], ["3-5", "45"], ["6+", "15"]]
LATER = [["Years selling sex", "n"], ["0-2", "20"], ["3-5", "40"], ["6+", "140"]]
TABLES = {"Table 1. Ages": AGE, "Table 2. First round": YEARS, "Table 3. Second round": LATER}


def markup(rows):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return "".join(f"<tr>{row}</tr>" for row in cells)


def as_html():
    tables = (f"<p>{name}</p><table>{markup(rows)}</table>" for name, rows in TABLES.items())
    return f"<html><body>{''.join(tables)}</body></html>"


def as_xml():
    tables = (
        f"<table-wrap><label>{name[:8]}</label><caption><p>{name[9:]}</p></caption>"
        f"<table>{markup(rows)}</table></table-wrap>"
        for name, rows in TABLES.items()
    )
    return f'<?xml version="1.0"?><article>{"".join(tables)}</article>'


def as_word():
    document, file = docx.Document(), io.BytesIO()
    for name, rows in TABLES.items():
        document.add_paragraph(name)
        for row, texts in zip(document.add_table(len(rows), 2).rows, rows, strict=True):
            for cell, text in zip(row.cells, texts, strict=True):
                cell.text = text
    document.save(file)
    return file.getvalue()


@pytest.fixture(params=[as_html, as_xml, as_word])
def document(request, write):
    return write("report", request.param())


def test_likely_tables_are_listed_first(document):
    contents = jagswrap.read_table(document).to_dict()["contents"]
    assert [(one["table"], one["caption"], one["variables"]) for one in contents] == [
        ("2", "Table 2. First round", ["Years selling sex"]),
        ("3", "Table 3. Second round", ["Years selling sex"]),
        ("1", "Table 1. Ages", ["Age"]),
    ]


def test_a_variable_in_two_tables_needs_the_table(document):
    with refused("tables.which-variable", matches=2, can_narrow=True) as raised:
        jagswrap.read_table(document, variable="years")
    variables = said(raised.value, "tables.which-variable").variables
    assert [said(one, "tables.place").number for one in variables] == ["2", "3"]
    assert "table_number" in str(raised.value)
    for asked in (3, "Table 3", "second"):
        (table,) = jagswrap.read_table(document, table_number=asked).to_dict()["tables"]
        assert (table["size"], table["caption"]) == (200, "Table 3. Second round")
    with refused("tables.page-without-pdf"):
        jagswrap.read_table(document, page=1)


def test_a_fit_and_a_pool_take_a_document(write, tmp_path):
    path = write("report.docx", as_word())
    fit = jagswrap.fit_duration(path, table_number=2, stage="sampling", iterations=500)
    fit.report(tmp_path / "out", html=False)
    assert "Table 2. First round" in (tmp_path / "out/supplement.txt").read_text("utf-8")
    review = write("review.csv", "survey,table,table number\nA,report.docx,2\nB,report.docx,3\n")
    surveys = read_review(review, None, None, None, None).surveys
    assert [survey.evidence.size for survey in surveys] == pytest.approx([150, 200])


def test_an_entity_opens_no_other_file(write):
    secret = write("secret.txt", "Hidden words")
    entity = f'<!DOCTYPE article [<!ENTITY other SYSTEM "{secret.as_uri()}">]>'
    text = as_xml().replace("<article>", f"{entity}<article>").replace("Ages", "&other;")
    result = jagswrap.read_table(write("article.xml", text)).to_dict()
    assert len(result["contents"]) == 3 and "Hidden" not in str(result)


def test_a_word_file_that_unpacks_past_the_limit_is_refused(write):
    path = write("large.docx", as_word())
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/padding.xml", b" " * 51_000_000)
    with refused("files.word-too-large"):
        jagswrap.read_table(path)


def test_a_damaged_word_file_is_refused(write):
    with refused("files.bad-word"):
        jagswrap.read_table(write("cut.docx", as_word()[:-2000]))
