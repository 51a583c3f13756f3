"""Start `jagswrap app` and drive it in Debian's Chromium, for the tests and the benchmark."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

from playwright.sync_api import expect, sync_playwright

PATIENCE = 120_000  # milliseconds
YEARS = "Years selling sex\tn\n0-2\t115\n3-5\t96\n6-10\t61\n11+\t28\nTotal\t300"


@contextlib.contextmanager
def serving(folder):
    """The server, which keeps its studies and its temporary files within that folder."""
    studies, temporary = Path(folder, "studies"), Path(folder, "temporary")
    temporary.mkdir(exist_ok=True)
    program = [sys.executable, "-m", "jagswrap", "app", "--no-browser", "--folder", studies]
    variables = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen(program, stdout=subprocess.PIPE, text=True, env=variables) as process:
        try:
            address = re.search(r"http\S+", process.stdout.readline())[0]
            yield SimpleNamespace(
                process=process, address=address, studies=studies, temporary=temporary
            )
        finally:
            process.terminate()


@contextlib.contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


class Tab:
    """It finds everything as a user does, by its label."""

    def __init__(self, browser, address):
        self.page = page = browser.new_page(viewport={"width": 1280, "height": 720})
        self.requests, self.errors = [], []
        page.set_default_timeout(PATIENCE)
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", self.errors.append)
        page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        page.goto(address)
        self.shows("Parameter table")

    def field(self, label):
        return self.page.get_by_label(label).locator("visible=true").first

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()

    def shows(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def find(self, selector):
        return self.page.locator(selector).locator("visible=true").first

    def upload(self, *files):
        self.page.locator("#file").set_input_files(files)

    def paste(self, text):
        self.press("Add to the study")
        self.field("Or paste a table").fill(text)
        self.press("Read it")

    def pick(self, words):
        option = self.page.locator("#entry option", has_text=words).first
        self.page.get_by_label("Variable", exact=True).select_option(option.get_attribute("value"))
        self.press("Open it")
        expect(self.field("What was measured")).to_be_visible()

    def settle(self):
        """Wait until every edit is saved, and the parameter table has followed."""
        self.page.wait_for_function(
            """() => !unsaved && document.querySelector(
                `[data-last-action="${lastAction}"] #parameters[aria-busy=false]`)"""
        )

    def table(self):
        """The estimate and the interval of each row, by its label."""
        self.settle()
        rows = self.page.locator("#rows .parameter").all()
        return {
            row.get_by_role("button").inner_text(): row.locator(
                ".estimate, .interval"
            ).all_inner_texts()
            for row in rows
        }

    def fit(self):
        self.press("Fit")
        return self.table()

    def download(self, name):
        with self.page.expect_download() as coming:
            self.page.get_by_role("link", name=name).click()
        return coming.value.path().read_bytes()

    @property
    def folder(self):
        return Path(self.page.inner_text("#folder code"))

    def saved(self):
        """The study file's values."""
        self.settle()
        return tomllib.loads((self.folder / "study.toml").read_text("utf-8"))
