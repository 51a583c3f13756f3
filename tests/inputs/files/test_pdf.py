"""PDFs that are typeset here, so that the place of every word is known."""

import io
import zlib

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from messages import cautions, refused, said

import jagswrap
from jagswrap.inputs.files import pdf

WIDTH, HEIGHT, LEADING = 595, 842, 13
CAPTION = "Table 1. Time in sex work, by site"
HEAD = ["Characteristic", "Port (N=200)", "Mine (N=100)"]
ROWS = [
    ["Years selling sex", "", ""],
    ["0-2", "100 (50.0)", "10 (10.0)"],
    ["3-5", "60 (30.0)", "20 (20.0)"],
    ["6-10", "30 (15.0)", "30 (30.0)"],
    ["11+", "10 (5.0)", "40 (40.0)"],
]
COUNTS = {"Port": [100, 60, 30, 10], "Mine": [10, 20, 30, 40]}
PROSE = [
    "women were recruited at 12 sites in all and were",
    "asked how long they had sold sex and to whom, and",
    "of these 30 were later seen again at a clinic near",
    "the border, where the same questions were put once",
]


def table(rows, top=100, lefts=(50, 150, 225), caption=CAPTION):
    """Each text as its left edge, its depth on the page, the text itself and its size."""
    texts = [(lefts[0], top - 20, caption, 9)] * bool(caption)
    for at, row in enumerate(rows):
        texts += [(x, top + at * LEADING, text, 9) for x, text in zip(lefts, row, strict=True)]
    return [text for text in texts if text[2]]


def typeset(*pages, is_rotated=False):
    file = io.BytesIO()
    with rc_context({"pdf.fonttype": 42}), PdfPages(file) as document:
        for texts in pages:
            page = Figure((WIDTH / 72, HEIGHT / 72))
            if isinstance(texts, np.ndarray):
                page.add_axes((0, 0, 1, 1)).imshow(texts, aspect="auto")
                page.axes[0].set_axis_off()
                texts = []
            for x, y, text, size in texts:
                place = (y / WIDTH, x / HEIGHT) if is_rotated else (x / WIDTH, 1 - y / HEIGHT)
                page.text(*place, text, size=size, rotation=90 * is_rotated, rotation_mode="anchor")
            document.savefig(page)
    return file.getvalue()


def counts(result):
    return {
        one["group"]: [round(category["share"] * one["size"]) for category in one["strata"]]
        for one in result["tables"]
    }


@pytest.fixture
def read(write):
    def read(content, **options):
        result = jagswrap.read_table(write("report.pdf", content), **options)
        return result.to_dict() | {"result": result}

    return read


@pytest.mark.parametrize("is_rotated", [False, True])
def test_a_table_with_its_page_and_caption(is_rotated, read):
    result = read(typeset([], table([HEAD, *ROWS]), is_rotated=is_rotated))
    assert counts(result) == COUNTS and not result["warnings"]
    assert {(one["page"], one["caption"]) for one in result["tables"]} == {(2, CAPTION)}


def test_a_table_beside_a_column_of_prose(read):
    prose = [(320, 60 + at * LEADING, line, 9) for at, line in enumerate(PROSE * 4)]
    assert counts(read(typeset(table([HEAD, *ROWS]) + prose))) == COUNTS


def test_cells_that_wrap(read):
    head = [["", "Port", "Mine"], ["Characteristic", "(N=200)", "(N=100)"]]
    name = [["Years since the start of", "", ""], ["selling sex", "", ""]]
    result = read(typeset(table([*head, *name, *ROWS[1:]], lefts=(50, 180, 255))))
    assert counts(result) == COUNTS
    assert result["tables"][0]["variable"] == "Years since the start of selling sex"


def test_a_superscript_is_no_part_of_a_figure(read):
    rows = [["Years selling sex", "n"], ["0-2", "90"], ["3-5", "45"], ["6+", "15"]]
    mark = (161.6, 100 + 2 * LEADING - 3.5, "2", 6)
    assert counts(read(typeset([*table(rows, lefts=(50, 150)), mark]))) == {None: [90, 45, 15]}


@pytest.mark.parametrize("page", [None, 1, 2])
@pytest.mark.parametrize("caption", ["Table 1. (continued)", ""])
def test_a_table_that_continues_overleaf(caption, page, read):
    first, second = table([HEAD, *ROWS[:3]], top=730), table([HEAD, *ROWS[3:]], caption=caption)
    assert counts(read(typeset(first, second), page=page)) == COUNTS


def test_a_column_without_a_heading_takes_none_from_its_neighbour(read):
    result = read(typeset(table([["Characteristic", "", "Mine"], *ROWS])))
    assert counts(result) == {"column 2": COUNTS["Port"], "Mine": COUNTS["Mine"]}
    assert said(result["result"], "tables.unnamed-columns").columns == ["column 2"]


def test_a_scan_is_refused_and_a_scanned_page_is_named(read):
    scan = np.random.default_rng(1).random((40, 30))
    with refused("files.pages-missed", cause="scan", is_all=True):
        read(typeset(scan))
    result = read(typeset(table([HEAD, *ROWS]), scan))
    assert counts(result) == COUNTS and cautions(result["result"])[0] == "files.pages-missed"
    assert said(result["result"], "files.pages-missed").pages == [2]


def test_pages_past_the_end_or_the_limit(read, monkeypatch):
    content = typeset([], table([HEAD, *ROWS]), [])
    with refused("files.no-page", page=4, length=3):
        read(content, page=4)
    monkeypatch.setattr(pdf, "MOST_PAGES", 2)
    with refused("files.too-many-pages", count=3, most=2):
        read(content)
    assert counts(read(content, page=2)) == COUNTS


def test_a_file_that_was_cut_short(read):
    with refused("files.pdf-damaged"):
        read(typeset(table([HEAD, *ROWS]))[:2000])


def test_a_page_that_unpacks_past_the_limit(read, monkeypatch):
    monkeypatch.setattr(pdf.document, "MOST_UNPACKED_MEGABYTES", 200)
    packer = zlib.compressobj(1)
    stream = b"".join(packer.compress(b" " * 10**7) for _ in range(40)) + packer.flush()
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R>>",
        b"<</Length %d/Filter/FlateDecode>>\nstream\n%s\nendstream" % (len(stream), stream),
    ]
    content, offsets = b"%PDF-1.4\n", b""
    for number, body in enumerate(objects, 1):
        offsets += b"%010d 00000 n \n" % len(content)
        content += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    end = b"trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(content)
    with refused("files.pdf-too-large", most=200):
        read(content + b"xref\n0 5\n0000000000 65535 f \n" + offsets + end)


def test_a_name_that_is_centred_beside_its_categories(read):
    texts = table([["", "", *HEAD[1:]]], lefts=(50, 150, 200, 275))
    for at, name in enumerate(["Regular clients", "Years selling sex"]):
        top = 100 + (1 + 4 * at) * LEADING
        texts.append((50, top + 1.5 * LEADING, name, 9))
        texts += table(ROWS[1:], top, lefts=(150, 200, 275), caption="")
    assert counts(read(typeset(texts), variable="years")) == COUNTS


def test_a_size_that_wraps_stays_in_its_heading(read):
    head = [(50, 100, "Characteristic", 9), (150, 100, "Port (N =", 9), (150, 111, "200)", 9)]
    head += [(225, 100, "Mine (N =", 9), (225, 111, "100)", 9)]
    assert (
        counts(read(typeset([(50, 80, CAPTION, 9), *head, *table(ROWS, 126, caption="")])))
        == COUNTS
    )


def test_a_last_row_overleaf_whose_columns_have_moved(read):
    second = table(ROWS[4:], lefts=(50, 300, 450), caption="")
    assert counts(read(typeset(table([HEAD, *ROWS[:4]], top=730), second))) == COUNTS


def test_a_name_at_the_foot_of_a_page_and_the_page_of_its_figures(read):
    first, second = table([HEAD, ROWS[0]], top=760), table([HEAD, *ROWS[1:]], caption="")
    result = read(typeset(first, second), variable="years selling")
    assert counts(result) == COUNTS and result["tables"][0]["page"] == 2


def test_words_below_a_table_do_not_name_its_variable(read):
    note = (50, 100 + 6 * LEADING, "Note: the median age was 27.", 8)
    with refused("tables.which-variable", matches=0):
        read(typeset([*table([HEAD, *ROWS]), note]), variable="age")


def test_percentages_that_stop_short_of_everyone(read):
    rows = [["Clients", "% (N=400)"], ["0", "50.0"], ["1", "30.0"], ["2", "18.0"]]
    result = read(typeset(table(rows, lefts=(50, 150))))["result"]
    assert cautions(result)[0] == "tables.short-of-100"
    assert said(result, "tables.short-of-100").total == pytest.approx(98)


def test_a_long_report_is_searched_before_it_is_read(read, monkeypatch):
    others = [
        ["Schooling", "", ""],
        ["Primary", "120 (60.0)", "70 (70.0)"],
        ["More", "80 (40.0)", "30 (30.0)"],
    ]
    pages = [table([HEAD, *others * 3], caption=f"Table {at}. Women") for at in range(1, 15)]
    pages[8] = table([HEAD, *ROWS], caption="Table 9. Women")
    asked, pages_of = [], pdf.PdfFile.pages

    def watched(self, numbers, **options):
        asked.extend(numbers)
        return pages_of(self, numbers, **options)

    monkeypatch.setattr(pdf.PdfFile, "pages", watched)
    content = typeset(*pages)
    assert counts(read(content, variable="selling sex")) == COUNTS
    assert set(asked) <= {8, 9, 10}
    with refused("tables.which-variable", matches=0):
        read(content, variable="income")
    assert set(asked) == set(range(1, 15))
