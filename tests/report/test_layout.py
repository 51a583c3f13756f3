"""The order and the wording of reports, for results of every saved format."""

import re
from pathlib import Path

import pandas as pd
import pytest
from rich.console import Console

import jagswrap
from jagswrap.analyses.survival.report.page import QUANTILES
from jagswrap.core.names import PYTHON
from jagswrap.report import terminal
from jagswrap.report.contents import page_for
from jagswrap.report.html import to_html

SAVED = sorted((Path(__file__).parent.parent / "saved").glob("*.nc"))
INVENTED = r"(?i)\b(stays?|stayers?|stratum|famil(y|ies)|shares|doubt|set aside|so far|cases?)\b"


def html_of(result):
    page = page_for(result._findings)
    return to_html(page, result._findings, PYTHON, {picture.name: b"" for picture in page.pictures})


@pytest.fixture(params=SAVED, ids=lambda path: path.stem)
def result(request):
    return jagswrap.load(request.param)


def test_the_main_figure_follows_the_contents_and_precedes_every_table(result):
    html = html_of(result)
    if not page_for(result._findings).pictures:
        assert "<img" not in html
        return
    if result._findings.kind == "study":  # its table of parameters comes first
        assert html.index("<table") < html.index("<nav") < html.index("<img")
        return
    marks = ['class="answer"', "<nav", "<img", "</section>"]
    assert [html.index(mark) for mark in marks] == sorted(html.index(mark) for mark in marks)
    assert html.index("<img") < html.index("<table")
    for section in html.split("<section")[1:]:
        assert "<img" not in section.partition("<table")[2]
    titles = re.findall(r'<section id="(.*?)">\s*<h2>(.*?)</h2>', html)
    assert re.findall(r'href="#(.*?)">(.*?)</a>', html) == titles


def test_the_terminal_starts_with_the_estimates(result):
    first = next(section for section in page_for(result._findings).sections if section.in_terminal)
    assert re.match("Estimates|Posterior means|Parameters|Duration in|Prevalence", first.title)


def test_prose_and_headings_use_the_fields_terms(result):
    page = page_for(result._findings)
    texts = [page.title, *page.headline]
    for section in page.sections:
        headings = [] if section.table is None else list(section.table.columns)
        texts += [section.title, *section.text, *headings]
    prose = re.sub(r"`[^`]*`", "", " ".join(map(str, texts)))  # a key is named as it is typed
    assert not re.findall(INVENTED, prose.replace("a survey shares", ""))


def test_intervals_are_named_for_what_they_are(result):
    kind = {"survival": "bootstrap", "concurrency": "bootstrap", "parameters": "", "study": ""}
    expected = f"95% {kind.get(result._findings.kind, 'credible')} interval".replace("  ", " ")
    assert expected in page_for(result._findings).headline[0]


def test_a_narrow_terminal_cuts_off_no_number():
    cells = {name: ["20.5 (13.25, 34.75)"] for name in QUANTILES.values()}
    console = Console(width=100)
    with console.capture() as printed:
        console.print(terminal._table(pd.DataFrame({"Curve": ["adjusted"], **cells}), 100))
    assert printed.get().count("(13.25,") == printed.get().count("34.75)") == len(QUANTILES)


def test_many_groups_of_many_categories_are_listed_downwards_and_long_names_may_break():
    labels = [*(f"{start}-{start + 1}" for start in range(0, 18, 2)), "18+"]
    groups = [f"<b>sex_workers_of_district_{number}" for number in range(6)]
    rows = [{"group": group, "years": label, "n": 30} for group in groups for label in labels]
    result = jagswrap.read_table(pd.DataFrame(rows))
    assert page_for(result._findings).sections[0].table.shape == (6 * 11, 3)
    html = html_of(result)
    assert '<td class="long">&lt;b&gt;sex_workers_of_district_0</td>' in html
