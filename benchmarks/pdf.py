"""listing an invented report of 200 pages, each with prose and a table, and finding one variable"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from benchmarks.measure import python, verdict

PROSE = "the women who took part at each site were asked the same questions about their work " * 2
LABELS = ("0-2", "3-5", "6-10", "11+")
SITES = ("Port", "Mine", "Border", "City", "Lake")


def rows_of_table(random, last):
    rows = [["Characteristic", *(f"{site} (N=400)" for site in SITES)]]
    for name in ("Years selling sex", "Regular clients", "New clients", last):
        rows.append([name])
        counts = random.multinomial(400, [0.4, 0.3, 0.2, 0.1], len(SITES)).T
        for label, row in zip(LABELS, counts, strict=True):
            rows.append([label, *(f"{count} ({count / 4:.1f})" for count in row)])
    return rows


def write_report(path, pages):
    random = np.random.default_rng(1)
    with rc_context({"pdf.fonttype": 42}), PdfPages(path) as document:
        for number in range(1, pages + 1):
            last = "Casual partners" if number == 150 else "Other partners"
            page = Figure((8.27, 11.69))
            for line in range(25):
                page.text(0.08, 0.93 - line * 0.015, PROSE[line : line + 105].strip(), size=9)
            page.text(0.08, 0.5, f"Table {number}. Behaviour in round {number}", size=9)
            for line, row in enumerate(rows_of_table(random, last)):
                for column, text in enumerate(row):
                    left = 0.08 + 0.14 * column + 0.03 * bool(column)
                    page.text(left, 0.47 - line * 0.016, text, size=8)
            document.savefig(page)


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.pdf")
        write_report(path, 200)
        command = ("-m", "jagswrap", "read", path)
        seconds, megabytes = python(*command)
        verdict("the whole report, seconds", seconds, most=60)
        verdict("the whole report, megabytes", megabytes, most=1000)
        one_page = python(*command, "--page", 150, "--variable", "casual")[0]
        verdict("one page, seconds", one_page, most=5)
        searched = python(*command, "--variable", "casual")[0]
        verdict("finding a variable, over being told its page", searched / one_page, most=3)
        listed = subprocess.run(
            [sys.executable, *command, "--json"], capture_output=True, check=True
        )
        contents = json.loads(listed.stdout)["contents"]
        verdict("variables found", sum(len(table["variables"]) for table in contents), least=800)
