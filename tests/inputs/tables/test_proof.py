"""The standing of each part of a reading, and what is said of it."""

import base64
import io
import zipfile

import docx
import numpy as np
import openpyxl
import pytest
from messages import cautions, ids, refused, said
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from PIL import Image

import jagswrap

YEARS = {None: [60, 30, 10]}
BY_OUTCOME = [[90, 60, 42], [10, 20, 28], [100, 80, 70]]
# Each file's counts by group, and the label of its top category without any space
COUNTS = {
    "footnote-by-style.docx": (YEARS, "6+"),
    "footnote-link.html": (YEARS, "6+"),
    "footnote.tex": (YEARS, "≥6"),
    "covered-text.pdf": ({None: [60, 80, 40, 20]}, "10+"),
    "hidden-text.docx": ({None: [60, 80, 60]}, "5+"),
    "struck-out.docx": (YEARS, "6+"),
    "equation-sign.docx": ({None: [20, 60, 120]}, "≥2"),
    "symbol-sign.pdf": ({None: [20, 60, 120]}, "≥2"),
    "symbol-font.docx": (YEARS, "≥6"),
    "sign-as-image.html": ({None: [20, 50, 30]}, "≥2"),
    "last-row-on-next-page.pdf": ({None: [20, 50, 15, 35]}, "3+"),
    "no-heading.csv": (dict(zip(("No", "Yes", "Total"), BY_OUTCOME, strict=True)), "5+"),
    "n-in-footnote.txt": ({None: [60, 36, 24]}, "10+"),
    "subgroup-in-brackets.txt": (YEARS, "6+"),
    "two-groups-as-one.docx": ({"Port": [60, 30, 10], "Mine": [10, 15, 25]}, "6+"),
    "group-of-a-hundred.tsv": ({"Port": [60, 30, 10], "Mine": [10, 25, 15]}, "6+"),
    "bare-counts.txt": ({"Bar": [60, 30, 10], "Street": [10, 15, 25]}, "6+"),
    "bare-counts.pdf": (
        {
            "Women, Urban": [60, 30, 10],
            "Women, Rural": [10, 20, 70],
            "Men, Urban": [25, 25, 50],
            "Men, Rural": [5, 6, 9],
        },
        "6+",
    ),
    "row-percent.csv": (
        dict(zip(("HIV negative", "HIV positive", "Total"), BY_OUTCOME, strict=True)),
        "5+",
    ),
    "shared-n.csv": (
        dict(zip(("Drinks, No", "Drinks, Yes", "Total"), BY_OUTCOME, strict=True))
        | {"Smokes, No": [30, 20, 14], "Smokes, Yes": [70, 60, 56]},
        "5+",
    ),
    "plus-first.csv": ({None: [70, 50, 80]}, "+10"),
}


def tables(result):
    return result.to_dict()["tables"]


def counts(result):
    return {
        one["group"]: [round(category["share"] * one["size"]) for category in one["strata"]]
        for one in tables(result)
    }


def standing(result, part):
    return tuple(tables(result)[0]["proof"][part].values())


@pytest.fixture
def read(cases):
    return lambda name, **options: jagswrap.read_table(cases / "proof" / name, **options)


@pytest.mark.parametrize("name", COUNTS)
def test_figures_and_signs_are_those_that_a_person_sees(read, name):
    result, (expected, top) = read(name), COUNTS[name]
    assert counts(result) == expected
    assert tables(result)[0]["strata"][-1]["label"].replace(" ", "") == top
    assert standing(result, "top") == ("stated", "label")


def test_what_is_left_out_leaves_a_trace(read):
    assert said(read("struck-out.docx"), "tables.unseen").texts == ["25"]
    assert said(read("covered-text.pdf"), "tables.unseen").texts == ["35"]
    assert said(read("footnote-link.html"), "tables.marks").texts == ["10^1^"]


def test_unknown_markup_never_joins_digits(write):
    page = '<table><tr><th>Years<th>n<tr><td>0-2<td>60<tr><td>3+<td>10<span class="x7">1</span>'
    with refused("tables.unreadable-cell"):
        jagswrap.read_table(write("t.html", page))
    whole = page.replace(' class="x7"', "")
    assert counts(jagswrap.read_table(write("t.html", whole))) == {None: [60, 101]}


def test_a_workbooks_raised_and_struck_text(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Years", "n"])
    book.active.append(["0-2", CellRichText(TextBlock(InlineFont(strike=True), "25"), "60")])
    book.active.append(
        ["3+", CellRichText("10", TextBlock(InlineFont(vertAlign="superscript"), "1"))]
    )
    book.save(tmp_path / "t.xlsx")
    assert counts(jagswrap.read_table(tmp_path / "t.xlsx")) == {None: [60, 10]}


def test_a_top_category_of_one_value_may_be_open(read, cases):
    assert said(read("closed-top.csv"), "tables.top-closed").proportion == 0.6
    drawn = read("sign-as-drawing.pdf")
    assert "≥" in tables(drawn)[0]["strata"][-1]["label"] or "tables.top-closed" in cautions(drawn)
    fit = jagswrap.fit_partners(cases / "proof/closed-top.csv", duration="1y", iterations=50)
    assert [id for id in cautions(fit) if "closed" in id] == ["partners.closed-top"]


@pytest.mark.parametrize(
    ("name", "recall"),
    [
        ("weekly-under-a-caption.txt", "7 days"),
        ("daily-in-past-month.txt", "1 day"),
        ("footnote-as-recall.pdf", None),
    ],
)
def test_the_label_gives_the_recall_period(read, name, recall):
    result = read(name)
    assert tables(result)[0]["printed"]["recall"] == recall
    assert "tables.recall-assumed" not in ids(result)


def test_a_period_from_the_caption_gets_a_caution_until_it_is_given(write):
    text = "Table 1. Sex in the past 6 months\nClients,n\n0-4,40\n5+,60"
    path, brief = write("t.csv", text), {"duration": "1 day", "iterations": 50}
    assert standing(jagswrap.read_table(path), "recall") == ("assumed", "caption")
    assert said(jagswrap.fit_partners(path, **brief), "tables.recall-assumed").months == 6
    assert "tables.recall-assumed" not in ids(
        jagswrap.fit_partners(path, recall="6 months", **brief)
    )


@pytest.mark.parametrize("name", ["captions-below.docx", "captions-below.pdf"])
def test_captions_below_their_tables(read, name):
    result = read(name, table_number=1)
    assert counts(result) == YEARS
    assert said(result, "tables.unit-assumed").unit == "months"
    assert "tables.unit-assumed" not in ids(read(name, table_number=1, unit="months"))


def test_a_visit_in_a_caption_is_no_unit(read):
    assert tables(read("month-in-caption.txt"))[0]["unit"] is None


@pytest.mark.parametrize("name", ["blank-stub.csv", "blank-stub.pdf"])
def test_a_blank_first_cell_repeats_the_one_above(read, name):
    means = {one["group"]: one["summaries"]["mean"] for one in tables(read(name))}
    assert len(means) == 6 and means["South, men"] == 1.6


def test_quartiles_as_r_prints_them(read):
    summaries = tables(read("r-summary.csv"))[0]["summaries"]
    assert (summaries["q1"], summaries["q3"]) == (2, 8)


@pytest.mark.parametrize(
    ("name", "id"), [("events.csv", "tables.events"), ("mean-of-logs.csv", "tables.transformed")]
)
def test_figures_that_are_not_people_or_their_answers(read, name, id):
    with refused(id):
        read(name)


def test_a_variable_keeps_the_heading_above_it(read, write):
    wrapped = read("wrapped-heading.pdf", variable="partners")
    assert counts(wrapped) == {None: [45, 225, 30]}
    assert tables(wrapped)[0]["printed"]["recall"] == "12 months"
    text = "Variable,n\nSex partners,\nLifetime,\n1-4,30\n5+,70\nPast Year,\n0-1,80\n2+,20\n"
    text += "Age,\n<25,10\n25+,90"
    names = [one["variable"] for one in tables(jagswrap.read_table(write("t.csv", text)))]
    assert names == ["Sex partners, Lifetime", "Sex partners, Past Year", "Age"]


@pytest.mark.parametrize(
    ("rows", "options", "source"),
    [
        ("Years\tn\n0-2\t60\n3+\t30", {}, None),
        ("Years\tn\n0-2\t60\n3+\t30", {"n": 90}, "total"),
        ("Years\tn\n0-2\t60\n3+\t30\nTotal\t90", {}, "total"),
        ("Years\tn (%)\n0-2\t60 (66.7)\n3+\t30 (33.3)", {}, "percentages"),
        ("Years\t% (N=90)\n0-2\t66.7\n3+\t33.3", {}, "sum of percentages"),
        ("Years\t% (N=90)\n0-2\t66.7\n3+\t35.3", {}, None),
        ("Years\tPort\tMine\tAll\n0-2\t60\t5\t65\n3+\t30\t9\t39", {}, "total column"),
        ("Years\tNo\tYes\n0-2\t60 (75)\t20 (25)\n3+\t30 (60)\t20 (40)", {}, "row percentages"),
    ],
)
def test_a_paste_is_confirmed_or_gets_one_caution(write, rows, options, source):
    result = jagswrap.read_table(write("t.txt", rows), **options)
    assert standing(result, "counts") == (
        ("confirmed", source) if source else ("assumed", "no check")
    )
    assert cautions(result) == ([] if source else ["tables.unconfirmed"])
    assert cautions(jagswrap.read_table(write("t.tsv", rows), **options)) == []


@pytest.mark.parametrize(("mean", "is_confirmed"), [(3.1, True), (27.4, False)])
def test_a_mean_must_agree_with_the_categories_beside_it(write, mean, is_confirmed):
    rows = f"Years\tn (%)\n0-2\t60 (66.7)\n3+\t30 (33.3)\nMean (SD)\t{mean} (2.2)"
    result = jagswrap.read_table(write("t.txt", rows))
    assert ("tables.unconfirmed" not in cautions(result)) == is_confirmed


def test_a_proportion_from_a_paste_needs_a_check_too(write):
    def cautions_of(rows):
        return cautions(jagswrap.proportion(table=write("t.txt", rows), row="Yes"))

    assert cautions_of("Condom used\tn (%)\nYes\t60 (66.7)\nNo\t30 (33.3)") == []
    assert cautions_of("Condom used\tn\nYes\t60\nNo\t30") == ["proportion.unconfirmed"]


def test_a_saved_fit_shows_the_page_that_was_read(cases, tmp_path):
    fit = jagswrap.fit_duration(cases / "proof/covered-text.pdf", stage="sampling", iterations=50)
    fit.save(tmp_path / "fit.nc")
    loaded = jagswrap.load(tmp_path / "fit.nc")
    loaded.report(tmp_path / "report")
    png = loaded._findings.excerpts["1"]
    picture = np.array(Image.open(io.BytesIO(base64.b64decode(png))))
    assert 0.02 < (picture < 128).mean() < 0.3 and max(picture.shape) < 700  # the table alone
    assert png in (tmp_path / "report/report.html").read_text("utf-8")


def test_small_files_that_would_fill_memory_are_refused(tmp_path):
    docx.Document().save(empty := io.BytesIO())
    with zipfile.ZipFile(tmp_path / "t.docx", "w", zipfile.ZIP_DEFLATED) as file:
        for name in zipfile.ZipFile(empty).namelist():
            part = zipfile.ZipFile(empty).read(name)
            file.writestr(name, part.replace(b"<w:body>", b"<w:body>" + b"<w:p/>" * 300_000))
    with refused("files.word-too-large"):
        jagswrap.read_table(tmp_path / "t.docx")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["AZ1048576"] = "Years", " "
    book.save(tmp_path / "t.xlsx")
    with refused("files.stray-cell", cell="AZ1048576"):
        jagswrap.read_table(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("name", "page", "variable", "expected"),
    [
        ("10.1186.s12889-024-18273-8", 6, "clients", {"FSW": [692, 1298, 575]}),
        (
            "10.1186.s12889-024-18661-0",
            4,
            "partners",
            {"2011 BBS": [713, 384, 228], "2020 BBS": [375, 277, 342]},
        ),
        ("10.1371.journal.pone.0312550", 6, "number of clients", {"Stigma": [129, 244, 244, 1948]}),
        ("10.1371.journal.pone.0312550", 6, "fixed", {"Stigma": [687, 889, 893]}),
        (
            "dhs-model-tables-14",
            6,
            "multiple",
            {"Women": [524, 2830, 225], "Men": [166, 1658, 768]},
        ),
    ],
)
def test_published_survey_reports(survey_data, name, page, variable, expected):
    options = {"page": page, "variable": variable, "denominators": not name.startswith("dhs")}
    result = jagswrap.read_table(survey_data / "survey-pdfs" / f"{name}.pdf", **options)
    assert counts(result).items() >= expected.items()
    assert ("tables.top-closed" in cautions(result)) == (variable == "fixed")


def test_tables_side_by_side_keep_their_own_figures(write):
    text = (
        "Years,n (%),Clients last week,n (%)\n<1,80 (20),0-4,60 (15)\n1-4,160 (40),5-9,100 (25)\n"
    )
    path = write("t.csv", text + "5+,160 (40),10+,240 (60)")
    assert counts(jagswrap.read_table(path, variable="years")) == {None: [80, 160, 160]}
    assert counts(jagswrap.read_table(path, variable="clients")) == {None: [60, 100, 240]}


@pytest.mark.parametrize(
    ("label", "recall", "source"),
    [
        ("Clients among women who sold sex in the past year", "12 months", "eligibility rule"),
        ("Clients among women who sold sex in the past year*", "7 days", "footnote"),
        ("Among those selling sex in the past year, clients last week", "7 days", "label"),
    ],
)
def test_who_was_asked_is_no_recall_period(write, label, recall, source):
    result = jagswrap.read_table(
        write("t.tsv", f"{label}\tn\n0-4\t8\n5+\t9\n* In the past 7 days.")
    )
    assert tables(result)[0]["printed"]["recall"] == recall
    assert standing(result, "recall")[1] == source


def test_a_prevalence_is_refused_though_it_sums_to_100(write):
    with refused("tables.prevalence"):
        jagswrap.read_table(write("t.csv", "Years,HIV prevalence (%)\n0-2,40.0\n3+,60.0"), n=90)


def test_a_question_for_only_some_may_have_a_smaller_size(write):
    text = "Characteristic\t% (N=400)\nIf yes: partners last month\t\n1\t40.0\n2+\t60.0"
    assert "tables.size-in-footnote" in cautions(jagswrap.read_table(write("t.tsv", text)))


def test_the_unweighted_number_is_the_sample_size(write):
    text = "\tPartners\t\t\tNumber of men\t\nRegion\t0\t1\t2+\tWeighted\tUnweighted\n"
    text += "North\t70.0\t25.0\t5.0\t1450\t620\nSouth\t30.0\t50.0\t20.0\t210\t40"
    assert [one["size"] for one in tables(jagswrap.read_table(write("t.tsv", text)))] == [620, 40]


def test_names_keep_what_tells_them_apart(write):
    text = "Years,HIV+ (n=90),HIV- (n=50)\n0-2,60,10\n3+,30,40"
    assert list(counts(jagswrap.read_table(write("t.csv", text)))) == ["HIV+", "HIV-"]
    panel = "{},\nPartners in past year,\n0,80\n1+,20\n"
    path = write("t.csv", "Variable,n\n" + panel.format("Women") + panel.format("Men"))
    with refused("tables.which-variable", matches=2):
        jagswrap.read_table(path, variable="Partners in past year")
