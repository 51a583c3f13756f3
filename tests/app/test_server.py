"""The server: whom it answers, and how its work outlasts a reload, a restart and a closed tab."""

import http.client
import socket
from urllib.parse import urlsplit

import psutil
import pytest
from browser import YEARS, Tab, serving
from examples import gone, wait_for
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("page")


def test_work_outlasts_a_reload_and_a_restart_until_it_is_forgotten(browser, tmp_path):
    with serving(tmp_path) as server:
        tab = Tab(browser, server.address)
        tab.paste(YEARS)
        expect(tab.field("People, row 2")).to_have_value("115")
        fitted = tab.fit()
        tab.field("How should the table cite it").fill("Typed just before the reload")
        tab.page.reload()
        expect(tab.field("How should the table cite")).to_have_value("Typed just before the reload")
        assert tab.table() == fitted != {}
    tab.shows("jagswrap has stopped")
    assert tab.page.evaluate("page.inert")
    expect(tab.page.locator("#rows")).to_be_hidden()

    with serving(tmp_path) as again:
        assert again.address == server.address
        expect(tab.page.locator("#stopped")).to_be_hidden()
        expect(tab.field("People, row 2")).to_have_value("115")
        assert tab.table() == fitted  # with no new fit
        assert tab.folder == again.studies / "study-1"
        tab.page.goto(again.address)
        tab.shows("This study is kept in")

        (own := again.studies / "study-9").mkdir()
        tab.page.on("dialog", lambda question: question.accept())
        tab.unfold("Your studies")
        tab.press("Forget this study")
        tab.shows("Your work will be kept in")
        assert list(again.studies.glob("study-*")) == [own]


def test_tabs_do_not_mix_and_each_stops_its_own_workers(browser, tmp_path):
    def start_fitting(tab):
        tab.unfold("Every other option")
        tab.field("Iterations").fill("900000")
        tab.settle()
        before = set(server_process.children(recursive=True))
        tab.press("Fit")
        return wait_for(lambda: set(server_process.children(recursive=True)) - before)

    with serving(tmp_path) as server:
        server_process = psutil.Process(server.process.pid)
        first, second = Tab(browser, server.address), Tab(browser, server.address)
        first.paste(YEARS)
        second.upload(
            {"name": "b.csv", "mimeType": "text/csv", "buffer": b"Months,n\n0-5,7\n6-11,5\n12+,9"}
        )
        for tab, count in ((first, "115"), (second, "7")):
            expect(tab.field("People, row 2")).to_have_value(count)

        workers = start_fitting(first)
        first.press("Add to the study")
        first.press("Start from the Eswatini example")
        first.pick("New clients")
        assert not any(map(gone, workers))  # so it opened during the fit
        first.press("Cancel")
        assert first.table() == {}
        wait_for(lambda: all(map(gone, workers)))

        workers = start_fitting(second)
        second.page.close()
        wait_for(lambda: all(map(gone, workers)))

        family = server_process.children(recursive=True)
        server.process.terminate()
        assert server.process.wait(60) == 0
        wait_for(lambda: all(map(gone, family)))
        assert list(server.temporary.iterdir()) == []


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
        ("/studies/../study.zip", {}, 404),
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


def test_a_port_that_is_taken_is_explained(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = command("app", "--no-browser", "--port", port, "--folder", tmp_path, status=2)
    assert "--port" in done.stderr
