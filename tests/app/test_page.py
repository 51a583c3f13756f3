"""Building a study on the page, in a real browser."""

import csv
import io
import re
import tomllib
import zipfile

import docx
import pytest
from browser import YEARS
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("page")
TWO_GROUPS = (
    "Years selling sex\tUrban n (%)\tRural n (%)\n0-2\t100 (40.0)\t50 (25.0)\n"
    "3-5\t75 (30.0)\t800 (40.0)\n6-10\t50 (20.0)\t40 (20.0)\n11+\t25 (10.0)\t30 (15.0)"
)


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def add(tab, kind, label, **answers):
    tab.press("Add to the study")
    tab.press(kind)
    tab.field("What should the table call it").fill(label)
    for name, text in answers.items():
        tab.field(f"{name}.").fill(text)


def test_from_a_pdf_to_a_whole_table_that_the_download_repeats(tab, root, command, tmp_path):
    tab.upload(root / "data/examples/report.pdf")
    tab.pick("Years selling sex")
    expect(tab.page.locator(".excerpt rect")).to_have_count(3)
    expect(tab.field("Percent, row 2")).to_have_value("38.3")
    tab.field("Percent, row 2").fill("36.3")
    tab.shows("37.0%")  # in the chart, as the percentages now sum to 98
    tab.field("How were the years").select_option(label="To the nearest")
    tab.unfold("A follow-up of who left")
    tab.field("how many had left for good").fill("62 of 410")
    tab.field("How long after the survey").fill("12 months")
    tab.press("Source: report.pdf")
    tab.pick("Regular clients")
    expect(tab.field("Over what period")).to_have_value("30 days")
    tab.field("How long does such a partnership last").fill("2-6 months")
    add(tab, "A proportion", "Condom use", Value="278 of 328")
    add(tab, "An assumed value", "Truthful", Value="0.5", Unit="ratio")
    add(tab, "A mean", "Acts", Value="2 (SE 0.1)", Unit="per week")
    add(tab, "A formula", "True use", Formula="condom_use * truthful")
    before_fitting = {label: cells[0] for label, cells in tab.table().items()}
    assert before_fitting.keys() == {"Condom use", "Truthful", "Acts", "True use"}
    assert (before_fitting["Condom use"], before_fitting["Acts"]) == ("0.848", "104")
    assert float(before_fitting["True use"]) == pytest.approx(278 / 328 / 2, abs=0.002)

    tab.press("Model and title")
    tab.field("What is the study called").fill('Eswatini "2011" \\ <b>')
    tab.field("What proportion of the population").fill("2%")
    tab.field("yearly death rate").fill("1%")
    tab.press("Make the report")
    on_the_page = tab.table()
    rate, _ = on_the_page["Years selling sex: exit rate, deaths aside"]
    reasons = " ".join(tab.page.locator("#rows .why").all_inner_texts())
    of_the_fit = float(re.search(r"exit rate .* is (0\.\d+) per year", reasons)[1])
    assert of_the_fit == pytest.approx(float(rate) + 0.01, abs=0.0011)
    monthly = float(re.search(r"(\S+) per month", reasons)[1])
    yearly = float(on_the_page["Regular clients: new partnerships"][0])
    assert yearly == pytest.approx(12 * monthly, rel=0.01)
    assert on_the_page["Regular clients: mean partnership duration"][1] == "uniform(min 2, max 6)"
    word = docx.Document(io.BytesIO(tab.download("Table for Word")))
    assert any(rate in cell.text for row in word.tables[0].rows for cell in row.cells)

    everything = tab.download("Download everything")
    zipfile.ZipFile(io.BytesIO(everything)).extractall(tmp_path)
    results = tmp_path / "results/study"
    report = (results / "report.html").read_text("utf-8")
    assert "Eswatini &#34;2011&#34; \\ &lt;b&gt;" in report
    named = {*re.findall(r'href="([\w./-]+)"', report), "draws.csv", "compartments.R"}
    assert [name for name in named if not (results / name).is_file()] == []
    assert ",36.3," in (tmp_path / "years-selling-sex.csv").read_text("utf-8")
    assert (tmp_path / "study.toml").read_text("utf-8").count(', edited"') == 1
    printed = command("study", "study.toml", "--no-report", "--out", "afresh").stdout
    estimates = [f"{value} {limits}" for value, limits in on_the_page.values() if " to " in limits]
    assert len(estimates) == 6 and all(one in " ".join(printed.split()) for one in estimates)
    rows = csv.DictReader((tmp_path / "afresh/parameters.csv").open(encoding="utf-8"))
    given = {row["parameter"]: float(row["value"]) for row in rows}
    assert given["years-selling-sex.net_exit_rate"] == pytest.approx(float(rate), rel=0.005)

    tab.field("yearly death rate").fill("no")
    assert "Years selling sex: exit rate" in tab.table()
    expect(tab.page.locator("#downloads")).to_have_count(0)
    stale = zipfile.ZipFile(io.BytesIO(tab.download("Download the study")))
    assert not any(name.startswith("results") for name in stale.namelist())

    first = tab.folder
    tab.upload(file("study.zip", everything))
    expect(tab.field("Percent, row 2")).to_have_value("36.3")
    expect(tab.page.locator(".excerpt rect")).to_have_count(3)
    assert tab.table() == on_the_page and tab.folder != first


def test_a_colleagues_study_opens_and_keeps_what_the_page_cannot_edit(tab, root):
    fixed = (
        "# Simulated\n[survival.lengths]\nrecords = 'C:\\data\\partnerships.csv'\n"
        'window = "12 months"\nunit = "months"\nbootstrap = 20\n'
    )
    editable = '[assumed.share]  # a guess\nrange = "1-3%"  # wide\n\n'
    tab.upload(file("theirs.toml", (editable + fixed).replace("\n", "\r\n").encode("utf-8-sig")))
    expect(tab.find("#missing")).to_contain_text("partnerships.csv")
    assert list(tab.table()) == ["Share"]
    tab.field("What is its 95% interval").fill("2-4%")
    tab.upload(root / "data/examples/partnerships.csv")
    tab.press("Lengths")
    expect(tab.find("pre")).to_contain_text('window = "12 months"')
    assert any(label.startswith("Lengths") for label in tab.fit())
    expected = editable.replace("1-3", "2-4") + re.sub("'C.*'", "'data/partnerships.csv'", fixed)
    assert (tab.folder / "study.toml").read_text("utf-8") == expected

    tab.upload(root / "data/examples/study.toml", root / "data/examples/report.pdf")
    tab.press("Check its figures in a grid")
    tab.press("Use it for “Sex work”")
    expect(tab.field("Percent, row 2")).to_have_value("38.3")
    assert "variable" not in tab.saved()["duration"]["sex-work"]
    tab.press("Read it from its file again")
    assert tab.saved() == tomllib.loads((root / "data/examples/study.toml").read_text("utf-8"))


def test_a_removed_variable_goes_and_can_be_brought_back(tab):
    tab.paste(YEARS)
    tab.field("People, row 3").fill("97")
    before = tab.saved()
    tab.press("Remove this variable")
    assert "duration" not in tab.saved() and not list(tab.folder.glob("*.csv"))
    expect(tab.page.locator("#steps button")).to_have_count(0)
    tab.press("Undo")
    expect(tab.field("People, row 3")).to_have_value("97")
    assert tab.saved() == before

    tab.press("Remove row 3")
    expect(tab.field("Category, row 3")).to_have_value("6–10")
    tab.settle()
    assert "97" not in (tab.folder / "years-selling-sex.csv").read_text("utf-8")
    tab.press("Bring back 3–5")
    expect(tab.field("People, row 3")).to_have_value("97")
    expect(tab.field("People, row 3")).to_have_class("edited")

    tab.press("Model and title")
    tab.shows("What is the study called")
    tab.page.go_back()
    expect(tab.field("People, row 3")).to_have_value("97")


def test_asking_for_the_part_that_is_in_view_loses_no_text(tab):
    tab.field("Or paste a table").fill(YEARS)
    tab.press("Add to the study")
    tab.settle()
    expect(tab.field("Or paste a table")).to_have_value(YEARS)


def test_each_table_has_its_own_source_and_its_own_options(tab):
    tab.press("Start from the Eswatini example")
    tab.unfold("Options for reading")
    tab.field("Pages").fill("2")
    tab.field("Pages").blur()
    expect(tab.page.locator("#entry option")).to_have_count(3)
    tab.pick("New clients")
    tab.paste(YEARS)
    expect(tab.field("People, row 2")).to_have_value("115")
    tab.press("Add to the study")
    tab.press("Type a table")
    expect(tab.field("How should the table cite it")).to_have_value("A typed table")
    tab.field("How should the table cite it").fill("Our own survey")
    saved = tab.saved()
    sources = [step["source"] for kind in ("partners", "duration") for step in saved[kind].values()]
    assert sources[0].startswith("Baral et al. (2014), page 2")
    assert sources[1:] == ["A pasted table", "Our own survey"]


def test_groups_are_told_apart_and_a_mistyped_count_is_marked(tab):
    tab.paste(TWO_GROUPS)
    for group in ("Urban", "Urban", "Rural"):
        tab.press("Source: pasted table 1")
        tab.pick(group)
    labels = tab.page.locator("#steps button").all_inner_texts()
    assert len(set(labels)) == 3 and ["Urban" in one for one in labels] == [True, True, False]
    assert tab.page.locator(".original .read").all_inner_texts()[2:4] == ["3-5", "800 (40.0)"]
    expect(tab.field("People, row 3")).to_have_attribute("aria-invalid", "true")
    expect(tab.field("People, row 2")).to_have_class("unconfirmed")
    tab.field("People, row 3").fill("80")
    expect(tab.page.locator("[aria-invalid]")).to_have_count(0)

    tab.field("People, row 2").fill("65")  # too little for the reader to refuse it
    expect(tab.field("People, row 2")).to_have_attribute("aria-invalid", "true")
    tab.settle()
    expect(tab.find("#left-out .fault")).to_contain_text("Rural")
    tab.field("The percentages are weighted").check()
    expect(tab.page.locator("[aria-invalid]")).to_have_count(0)
    tab.field("In which group").fill("Villages")
    assert "Years selling sex, Villages: exit rate" in tab.fit()


def test_the_report_waits_for_what_it_lacks_and_its_error_clears(tab):
    tab.press("Make the report")
    expect(tab.find("#no-report")).to_be_visible()
    tab.paste(YEARS.removesuffix("\nTotal\t300"))  # so nothing confirms it
    tab.field("Could people who had left").fill("no")
    tab.field("design effect").fill("1,5")
    assert tab.fit()
    expect(tab.page.locator(".fault").locator("visible=true")).to_have_count(0)
    step = tab.saved()["duration"]["years-selling-sex"]
    assert step["design_effect"] == 1.5 and "eligible" not in step

    cautions = tab.page.locator("#footnotes .caution").count()
    tab.press("Make the report")
    expect(tab.find("#no-report")).to_contain_text("Years selling sex")
    assert step["source"] == "A pasted table, unchecked"
    tab.field("I have compared the grid").check()
    assert tab.saved()["duration"]["years-selling-sex"]["source"] == "A pasted table"
    assert tab.page.locator("#footnotes .caution").count() == cautions - 1
    expect(tab.page.locator("#no-report, .unconfirmed")).to_have_count(0)


def test_a_photograph_or_a_scan_stands_beside_an_empty_grid(tab):
    picture = Image.effect_noise((400, 300), 60).convert("RGB")
    (turned := Image.Exif())[0x0112] = 6  # as a phone saves a photograph that it took upright
    for name, saving, is_upright in (("a.jpg", {"exif": turned}, True), ("a.pdf", {}, False)):
        picture.save(content := io.BytesIO(), {"a.jpg": "JPEG", "a.pdf": "PDF"}[name], **saving)
        tab.upload(file(name, content.getvalue()))
        tab.shows(f"From {name}")
        expect(tab.field("Category, row 2")).to_have_value("")
        tab.page.wait_for_function("() => document.querySelector('.original img').naturalWidth")
        box = tab.find(".original img").bounding_box()
        assert (box["height"] > box["width"]) == is_upright
        assert box["x"] + box["width"] <= tab.find("#grid").bounding_box()["x"]
    tab.settle()
    expect(tab.page.locator(".fault").locator("visible=true")).to_have_count(0)


@pytest.mark.wording
def test_bad_input_is_explained_beside_its_field_and_loses_no_edit(tab, write):
    tab.press("Type a table")
    tab.field("What was measured").fill("<img src=x onerror=x.y.z>")
    for row, (label, percent) in enumerate([("0", "20"), ("1-3", "50"), ("3+", "30")], start=2):
        tab.field(f"Category, row {row}").fill(label)
        tab.field(f"Percent, row {row}").fill(percent)
    expect(tab.find("#grid-fault")).to_contain_text("Give “Sample size”")
    tab.field("Sample size").fill("200")
    expect(tab.find("#grid-fault")).to_contain_text(re.compile(r'Row [34].*"1–3".*"3\+"'))
    tab.field("Category, row 3").fill("1-2")
    tab.field("What does the table describe").select_option(label="Numbers of partners")
    tab.field("Over what period").fill("a while")
    tab.field("How long does such").fill("1 year")
    expect(tab.find("#field-recall-box .fault")).to_contain_text('"a while"')
    tab.field("Over what period").fill("30 days")

    name = "<script>..%2F é.pdf"
    tab.upload(file(name, b"%PDF-1.4 and no more"))
    tab.shows(f"{name} is damaged")
    with (large := write("large.pdf", "")).open("wb") as content:
        content.truncate(200_000_001)
    tab.upload(large)
    tab.shows("larger than the limit of 200 MB")
    tab.upload(file("study.toml", b"[duration.a]\ntable = years.csv"))
    tab.shows("study.toml, line 2")
    tab.paste("Nothing here")
    expect(tab.find(".panel .fault")).to_contain_text("Pasted table 1")

    tab.press("<img src=x onerror=x.y.z>")
    expect(tab.field("Percent, row 3")).to_have_value("50")
    assert next(iter(tab.fit())).startswith("<img src=x onerror=x.y.z>")


def test_cells_from_a_spreadsheet_fill_the_grid_and_a_typed_heading_gives_the_unit(tab):
    def paste_cells(text):
        tab.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        tab.field("Category, row 2").press("Control+V")

    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.press("Type a table")
    tab.field("What was measured").fill("Months selling sex")
    paste_cells("a\tb\tc\td\te\tf\n")
    tab.shows("Those cells do not fit here")
    paste_cells("0-5\t60\r\n6-11\t50\r\n12-23\t40\r\n24-35\t30\r\n36+\t20\r\n")
    expect(tab.field("People, row 6")).to_have_value("20")
    tab.shows("30.0%")
    expect(tab.field("What does the table describe")).to_have_value("duration")
    assert 0.5 < float(tab.fit()["Months selling sex: exit rate"][0]) < 2  # a year


def test_the_keyboard_alone_reaches_an_answer_and_every_screen_fits_a_phone(tab):
    def tab_to(name):
        for _ in range(120):
            tab.page.keyboard.press("Tab")
            if tab.page.evaluate("document.activeElement.innerText") == name:
                return tab.page.keyboard.press("Enter")
        pytest.fail(f"The Tab key does not reach {name}.")

    def look():
        unlabelled = """[...page.querySelectorAll("input, select, textarea")]
            .filter(field => !field.labels.length && !field.ariaLabel).map(one => one.outerHTML)"""
        assert tab.page.evaluate(unlabelled) == []
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390

    tab.page.set_viewport_size({"width": 390, "height": 800})
    look()
    tab_to("Start from the Eswatini example")
    tab.shows("Open it")
    look()
    tab_to("Open it")
    tab.shows("The table as it will be fitted")
    tab_to("Add a row")
    tab.page.keyboard.press("ArrowUp")
    expect(tab.field("Category, row 6")).to_be_focused()
    tab_to("Fit")
    assert "Years selling sex: exit rate" in tab.table()
    tab.page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
    look()

    # The cursor stays put while the page changes around it, and the step is renamed.
    tab_to("Add to the study")
    tab.shows("One value, such as")
    tab_to("A proportion")
    expect(tab.find(".panel h2")).to_contain_text("Proportion")
    for text in ("Condom use", "", "278 of"):
        tab.page.keyboard.press("Tab")
        tab.page.keyboard.type(text)
    expect(tab.field("What do formulas")).to_have_value("condom_use")
    tab.page.keyboard.type(" 328")
    assert tab.table()["Condom use"][0] == "0.848"
    look()
