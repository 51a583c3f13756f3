"""one table's answer on the open page, against `duration` (medians of three)"""

import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.measure import python, verdict
from tests.browser import Tab, chromium, serving

TABLE = Path(__file__).resolve().parent.parent / "data" / "examples" / "years.csv"


def on_the_page(browser, address):
    """The first fit of a new study, from the click until the answer and its figure show."""
    tab = Tab(browser, address)
    tab.unfold("Your studies")
    tab.press("Start a new study")
    tab.shows("Your work will be kept in")
    tab.upload(TABLE)
    tab.shows("Press Fit to add")
    began = time.perf_counter()
    tab.press("Fit")
    tab.page.wait_for_function("() => document.querySelector('#result img')")
    seconds = time.perf_counter() - began
    tab.page.close()
    return seconds


def as_a_command():
    with tempfile.TemporaryDirectory() as out:
        return python("-m", "jagswrap", "duration", TABLE, "--method", "calibrated", "--out", out)[
            0
        ]


def main():
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, chromium() as browser:
        pairs = [(on_the_page(browser, server.address), as_a_command()) for _ in range(3)]
    page, command = map(statistics.median, zip(*pairs, strict=True))
    print(f"  {page:.1f} s on the page, and {command:.1f} s as a command")
    verdict("times as long", page / command, most=1)
