"""The page, in a real browser."""

import http.client
import io
import re
import socket
import zipfile
from urllib.parse import urlsplit

import docx
import psutil
import pytest
from browser import Tab, serving
from examples import gone, wait_for
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("page")
PASTED = "Years selling sex\tn\n0-2\t115\n3-5\t96\n6-10\t61\n11+\t28"


def paste(tab, text):
    tab.field("Or paste a table").fill(text)
    tab.press("Read it")


def download(tab, name):
    with tab.page.expect_download() as coming:
        tab.page.get_by_role("link", name=name, exact=True).click()
    return coming.value.path().read_bytes()


def rows_of(table):
    return [row.locator("td").all_inner_texts() for row in table.locator("tbody tr").all()]


def test_from_a_pdf_to_a_study_that_gives_the_pages_numbers(tab, root, command, tmp_path):
    tab.upload(root / "data/examples/report.pdf")
    tab.pick("Years selling sex")
    assert tab.find(".original img").evaluate("image => image.naturalHeight") > 1000
    expect(tab.field("Percent, row 2")).to_have_value("38.3")
    tab.field("Percent, row 2").fill("36.3")
    tab.shows("37.0%")  # in the chart, as the percentages now sum to 98
    tab.field("How were the years").select_option(label="To the nearest")
    assert "This assumes that" in tab.fit()
    rate, interval = re.search(
        r": (\S+) per year \(95% interval (.*)\)", tab.find(".headline strong").inner_text()
    ).groups()

    tab.pick("Regular clients")
    expect(tab.field("Over what period")).to_have_value("30 days")
    tab.field("How long does such a partnership last").fill("2-6 months")
    tab.fit()
    tab.field("Title of the study").fill('Eswatini "2011" \\ <b>')
    tab.press("Make the report")
    tab.shows("To repeat it")
    on_the_page = {row[0]: row[1:3] for row in rows_of(tab.find("#made table"))}
    assert on_the_page["Years selling sex: exit rate"] == [rate, interval]
    assert "Eswatini &#34;2011&#34; \\ &lt;b&gt;" in download(tab, "Report").decode()
    word = docx.Document(io.BytesIO(download(tab, "Table for Word")))
    assert rate in [cell.text for row in word.tables[0].rows for cell in row.cells]

    zipfile.ZipFile(io.BytesIO(download(tab, "Study file with its tables"))).extractall(tmp_path)
    assert ",36.3," in (tmp_path / "years-selling-sex.csv").read_text("utf-8")
    study = (tmp_path / "study.toml").read_text("utf-8")
    assert 'edges = "rounded"' in study and study.count(', edited"') == 1
    printed = " ".join(command("study", "study.toml", "--no-report").stdout.split())
    estimated = {name: cells for name, cells in on_the_page.items() if cells[1]}
    assert len(estimated) == 2
    for name, (value, limits) in estimated.items():
        assert f"{name}, per year {value} {limits}" in printed

    tab.field("How long does such a partnership last").fill("1 year")
    tab.shows("Make the report again")
    tab.shows("Regular clients in the past 30 days is left out")


def test_bad_input_is_explained_beside_its_field_and_loses_no_edit(tab, write):
    tab.press("Type a table")
    tab.field("What was measured").fill("<img src=x onerror=alert(1)>")
    for row, (label, percent) in enumerate([("0", "20"), ("1-3", "50"), ("3+", "30")], start=2):
        tab.field(f"Category, row {row}").fill(label)
        tab.field(f"Percent, row {row}").fill(percent)
    expect(tab.find("[id$=figures_fault]")).to_contain_text("Give “Sample size”")
    tab.field("Sample size").fill("200")
    tab.press("Fit")
    expect(tab.find("[id$=kind_fault]")).to_contain_text("Choose one")
    tab.field("What does the table describe").select_option(label="Numbers of partners")
    tab.field("Over what period").fill("a while")
    tab.field("How long does such").fill("1 year")
    tab.press("Fit")
    expect(tab.find("[id$=recall_fault]")).to_contain_text('"a while"')
    tab.field("Over what period").fill("30 days")
    tab.press("Fit")
    expect(tab.find("[id$=grid_fault]")).to_contain_text(re.compile(r'Row [34].*"1–3".*"3\+"'))

    name = "<script>..%2F é.pdf"
    tab.upload({"name": name, "mimeType": "application/pdf", "buffer": b"%PDF-1.4 and no more"})
    expect(tab.find("#file_fault")).to_contain_text(f"{name} is damaged")
    with (large := write("large.pdf", "")).open("wb") as file:
        file.truncate(200_000_001)
    tab.upload(large)
    expect(tab.find("#file_fault")).to_contain_text("larger than the limit of 200 MB")
    paste(tab, "Nothing here")
    expect(tab.find("#pasted_fault")).to_contain_text("The pasted table")

    expect(tab.field("Percent, row 3")).to_have_value("50")
    tab.field("Category, row 3").fill("1-2")
    assert "per month" in tab.fit()
    expect(tab.page.get_by_role("tab")).to_have_text("<img src=x onerror=alert(1)>")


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
    tab.fit()
    assert 0.5 < float(rows_of(tab.find(".answer table"))[0][1]) < 2  # years


def test_the_keyboard_alone_reaches_an_answer(tab):
    def tab_to(name):
        for _ in range(80):
            tab.page.keyboard.press("Tab")
            if tab.page.evaluate("document.activeElement.innerText") == name:
                return tab.page.keyboard.press("Enter")
        pytest.fail(f"The Tab key does not reach {name}.")

    tab_to("Start from the Eswatini example")
    tab.shows("Open it")
    tab_to("Open it")
    tab.shows("The table as it will be fitted")
    tab_to("Add a row")
    tab.page.keyboard.press("ArrowUp")
    expect(tab.field("Category, row 6")).to_be_focused()
    tab_to("Fit")
    assert "Exit rate for a compartmental model" in tab.find(".answer").inner_text()
    unlabelled = """[...document.querySelectorAll("input:not([readonly]), select, textarea")]
        .filter(field => !field.labels.length && !field.ariaLabel).map(field => field.outerHTML)"""
    assert tab.page.evaluate(unlabelled) == []
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 1280


def test_tabs_do_not_mix_and_each_stops_its_own_workers(browser, tmp_path):
    def start_fitting(tab):
        before = set(server_process.children(recursive=True))
        tab.press("Fit")
        return wait_for(lambda: set(server_process.children(recursive=True)) - before)

    with serving(tmp_path) as server:
        server_process = psutil.Process(server.process.pid)
        first, second = Tab(browser, server.address), Tab(browser, server.address)
        paste(first, PASTED)
        second.upload(
            {"name": "b.csv", "mimeType": "text/csv", "buffer": b"Months,n\n0-5,7\n6-11,5\n12+,9"}
        )
        for tab, count in ((first, "115"), (second, "7")):
            tab.shows("The table as it will be fitted")
            expect(tab.field("People, row 2")).to_have_value(count)
        assert "115" in first.find(".original").inner_text()

        workers = start_fitting(first)
        first.press("Cancel")
        expect(first.page.get_by_role("progressbar", name="Progress")).to_have_count(0)
        assert all(map(gone, workers)) and not first.page.locator(".answer").count()

        workers = start_fitting(second)
        second.page.close()
        wait_for(lambda: all(map(gone, workers)) and len(list(tmp_path.glob("*/tab-*"))) == 1)
        assert not list(tmp_path.rglob("source-1.csv"))
        assert "mean duration" in first.fit()

        family = server_process.children(recursive=True)
        server.process.terminate()
        assert server.process.wait(60) == 0
        wait_for(lambda: all(map(gone, family)))
        assert list(tmp_path.iterdir()) == []


UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Key": "c2l4dGVlbiBsZXR0ZXJzLg==",
    "Sec-WebSocket-Version": "13",
}


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {}, 200),
        ("/", {"Host": "example.org"}, 403),
        ("/", {"Origin": "http://example.org"}, 403),
        ("/page.js", {"Sec-Fetch-Site": "cross-site"}, 403),
        ("/", {"Content-Length": "200000001"}, 413),
        ("/websocket/", UPGRADE | {"Origin": "http://127.0.0.1:1"}, 403),
        ("/websocket/", UPGRADE | {"Origin": "null"}, 403),
        ("/websocket/", UPGRADE, 101),
    ],
)
def test_other_hosts_and_origins_are_refused(path, headers, status, server):
    connection = http.client.HTTPConnection(urlsplit(server.address).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    assert connection.getresponse().status == status
    connection.close()


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}


def test_a_port_that_is_taken_is_explained(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("app", "--no-browser", "--port", taken.getsockname()[1], status=2)
    assert "--port" in done.stderr
