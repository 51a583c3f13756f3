"""The order and the wording of reports, for results of every saved format."""

import re
from pathlib import Path

import pandas as pd
import pytest
from markupsafe import escape
from rich.console import Console

import jagswrap
from jagswrap.analyses.survival.report.page import QUANTILES
from jagswrap.core.names import PYTHON
from jagswrap.report import terminal
from jagswrap.report.answer import kinds
from jagswrap.report.contents import page_for
from jagswrap.report.html import to_html
from jagswrap.report.terms import WIDENED

SAVED = sorted((Path(__file__).parent.parent / "saved").glob("*.nc"))
INVENTED = r"(?i)\b(stays?|stayers?|stratum|famil(y|ies)|shares|doubt|set aside|so far|cases?)\b"


def html_of(result):
    page = page_for(result._findings)
    return to_html(page, result._findings, PYTHON, {picture.name: b"" for picture in page.pictures})


@pytest.fixture(params=SAVED, ids=lambda path: path.stem)
def result(request):
    return jagswrap.load(request.param)


def test_the_first_screen_has_the_table_its_cautions_and_one_figure(result):
    html, page = html_of(result), page_for(result._findings)
    first, _, folded = html.partition("<details")
    assert first.count("<table") == 1
    assert first.count("<img") == bool(page.pictures)
    assert html.count("<img") == len(page.pictures)
    assert first.count('<p class="warning">') == len(kinds(result._findings.cautions))
    assert "<details open" not in html
    assert all(f"<h2>{escape(one.title)}</h2>" in folded for one in page.sections if one.text)


def test_the_plot_of_sensitivity_has_the_largest_change_first():
    result = jagswrap.load(SAVED[0].with_name("format-5-study.nc"))
    (axes,) = result.plot("sensitivity").axes
    changes = [bar.get_width() / 100 for bar in axes.patches]
    assert changes == sorted(changes, key=abs, reverse=True) and axes.yaxis_inverted()
    assert changes[0] == pytest.approx(max(result.tables["sensitivities"]["change"], key=abs))


def test_the_terminal_starts_with_the_estimates(result):
    title, heading, *_ = repr(result).splitlines()
    assert title == page_for(result._findings).title and heading.split()[0] == "Estimate"


def test_prose_and_headings_use_the_fields_terms(result):
    page = page_for(result._findings)
    lines = [line for line in page.headline.lines if line.basis or not line.name]  # not as saved
    texts = [page.title, *page.headline.sentences, *(line.what for line in lines)]
    for section in page.sections:
        headings = [] if section.table is None else list(section.table.columns)
        texts += [section.title, *section.text, *headings]
    prose = re.sub(r"`[^`]*`", "", " ".join(map(str, texts)))  # a key is named as it is typed
    assert not re.findall(INVENTED, prose.replace("a survey shares", ""))


def test_intervals_are_named_for_what_they_are(result):
    kind = {"survival": "bootstrap", "concurrency": "bootstrap", "parameters": "", "study": ""}
    headline = page_for(result._findings).headline
    named = kind.get(result._findings.kind, "credible")
    # These mix two kinds, or have been widened.
    if "cox" in result.tables or WIDENED in headline.assumptions:
        named = ""
    assert headline.interval == f"95% {named} interval".replace("  ", " ")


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
