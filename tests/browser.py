"""Start `jagswrap app` and drive it in Debian's Chromium, for the tests and the benchmark."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

from playwright.sync_api import expect, sync_playwright

PATIENCE = 120_000  # milliseconds


@contextlib.contextmanager
def serving(temporary):
    """The server, whose temporary files go to that folder."""
    program = [sys.executable, "-m", "jagswrap", "app", "--no-browser"]
    variables = os.environ | {"TMPDIR": str(temporary)}
    with subprocess.Popen(program, stdout=subprocess.PIPE, text=True, env=variables) as process:
        try:
            address = re.search(r"http\S+", process.stdout.readline())[0]
            yield SimpleNamespace(process=process, address=address, temporary=temporary)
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
        self.shows("will be listed here")

    def field(self, label):
        return self.page.get_by_label(label).locator("visible=true").first

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def shows(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def find(self, selector):
        return self.page.locator(selector).locator("visible=true").first

    def upload(self, file):
        self.page.get_by_label("Drop in a report").set_input_files(file)

    def pick(self, words):
        option = self.page.locator("#entry option", has_text=words).first
        self.page.get_by_label("Variable", exact=True).select_option(option.get_attribute("value"))
        self.press("Open it")
        expect(self.field("What was measured")).to_have_value(re.compile(words))

    def fit(self):
        self.press("Fit")
        return self.find(".answer").inner_text()
