"""Every reader takes the same words for units, blanks and captions."""

import pytest

from jagswrap.core.names import option
from jagswrap.core.units import MONTHS
from jagswrap.inputs.files import numbers
from jagswrap.inputs.files.pdf import wording
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.records.times.time_ago import from_words
from jagswrap.inputs.records.times.units import read_units
from jagswrap.inputs.reviews.reader import read_review
from jagswrap.inputs.reviews.sheet import is_blank_figure, is_blank_text
from jagswrap.inputs.spans import parse_span, parse_unit
from jagswrap.inputs.tables import cells
from jagswrap.inputs.tables.labels import read_label
from jagswrap.inputs.tables.reader import read_evidence
from jagswrap.inputs.tables.summaries import read_summaries
from jagswrap.inputs.vocabulary import starts

UNITS = {
    "days": "d day Days jours días",
    "weeks": "w wk weeks sem semaines semanas",
    "months": "m mo mths mnths Month mois meses",
    "years": "y yr YEARS an ans années años",
}
BLANKS = [
    "NA",
    "n/a",
    "N.A.",
    "NR",
    "n.r.",
    "n.d.",
    "NaN",
    "null",
    "#N/A",
    "<NA>",
    ".",
    "…",
    "-",
    "–",
    "(NA)",
]
CAPTIONS = {
    "Table 2": "2",
    "TABLE IV": "IV",
    "Table 3.2a": "3.2a",
    "Table B": "B",
    "Table2": "2",
    "Tab. 2": "2",
    "eTable 2": "2",
    "Supplementary Table S1": "S1",
    "Annex Table A-1": "A-1",
    **{f"{word} 2": "2" for word in ("Tableau", "Tabla", "Cuadro", "Tabela", "Tabelle", "Таблица")},
}


@pytest.mark.parametrize(("word", "unit"), [(w, u) for u in UNITS for w in UNITS[u].split()])
def test_units(word, unit, write):
    months = pytest.approx(3 * MONTHS[unit])
    assert parse_unit(word, option.unit) == unit
    assert parse_span(f"3 {word}", option.recall) == months
    assert read_summaries(f"3 {word}", None, None, "years").mean.size == months
    assert read_label(f"3 {word}").low.size == months
    assert from_words(f"3 {word}").point == months
    sheet = write("sheet.csv", f"survey,n,mean,unit\nA,99,3,{word}\n")
    assert read_review(sheet, None, None, None, None).surveys[0].evidence.unit == unit
    file = RecordFile(write("records.csv", f"id,unit\n1,{word}\n"), ["unit"], Layout())
    assert read_units(file, "unit", may_be_dhs=False) == [unit]


def takers(cell):
    readers = {
        "numbers": numbers.is_blank,
        "categories": lambda cell: numbers.is_blank(cell, as_category=True),
        "tables": cells.is_blank,
        "pdf": wording.is_value,
        "review figures": is_blank_figure,
        "review names": is_blank_text,
    }
    return {name for name, is_blank in readers.items() if is_blank(cell)}


@pytest.mark.parametrize("cell", BLANKS)
def test_blanks(cell):
    assert takers("NA") - takers(cell) == ({"categories"} if cell == "NR" else set())
    assert len(takers("NA")) == 6


@pytest.mark.parametrize(
    ("cell", "readers"),
    [
        ("None", {"numbers", "review figures", "review names"}),
        ("NS", {"tables", "pdf", "review figures"}),
        ("Ref.", {"tables", "pdf", "review figures"}),
        ("?", {"review figures", "review names"}),
        ("Not given", {"review figures", "review names"}),
        ("North", set()),
    ],
)
def test_words_that_are_blank_only_where_they_can_be_nothing_else(cell, readers):
    assert takers(cell) == readers


@pytest.mark.parametrize("label", CAPTIONS)
def test_captions(label, write):
    caption = f"{label}. Years selling sex"
    assert wording.is_caption(caption) and wording.number_of(caption) == CAPTIONS[label]
    assert starts(caption, "title")
    rows = "<tr><td>Years<td>n<tr><td>0-2<td>30<tr><td>3+<td>70"
    page = write("page.html", f"<html><p>{caption}</p><table>{rows}</table>")
    (evidence,) = read_evidence(page, table_number=label).evidence
    assert (evidence.place.number, evidence.place.caption) == (CAPTIONS[label], caption)
