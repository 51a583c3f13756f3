"""One short answer, with every caution beside the rows that it concerns."""

import re
import warnings

import pytest
from messages import cautions, ids, said

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.messages import Level, about, message, verbatim
from jagswrap.core.names import COMMAND_LINE
from jagswrap.methods.fitting import record
from jagswrap.report.answer import answer
from jagswrap.report.contents import headline_for
from jagswrap.report.headline import Headline, Line

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

BRIEF = {"method": "calibrated", "chains": 2, "iterations": 500}
YEARS = {"0-2 years": 126, "3-5 years": 105, "6-10 years": 66, "11+ years": 31}
RECORDS = "partnerships.csv --respondents respondents.csv --window 12m --unit months"
ROW = {"estimate": 2.0, "lower": 1.0, "upper": 3.0, "unit": "years"}
LINES = [Line("rate", ROW, about) for about in [("a", "Urban"), ("a", "Urban poor"), ("b",)]]


def assumed(*whose, months, move):
    said = [message("partners.duration-assumed", months=months, move=move, doubled=-0.4)]
    for part in reversed(whose):
        said = about(part, said)
    return said[0]


@pytest.mark.wording
@pytest.mark.parametrize(
    "line",
    [
        "duration years.csv",
        "duration report.pdf --variable years --method calibrated",
        "partners clients.csv --recall 30d --duration 4m --method calibrated --classes 80,15,5",
        f"survival {RECORDS} --by kind --fit",
        f"concurrency {RECORDS} --by sex",
        "pool surveys.csv --trend --family gamma",
        "read report.pdf --variable years",
        "study study.toml",
    ],
)
def test_an_ordinary_run_fits_one_screen(line, command):
    command("examples")
    done = command(*line.split(), *([] if line.startswith("read") else ["--no-report"]))
    printed = (done.stdout + done.stderr).splitlines()
    assert len(printed) <= 25 and max(map(len, printed)) <= 100
    flowing = " ".join(done.stdout.split())
    for one in done.said:
        remedy = one.risk_and_remedy(COMMAND_LINE)[1]
        assert not one.is_caution or "only" in one.values or remedy in flowing
        assert one.level is not Level.LOG or one.text() not in flowing


def test_verbose_has_every_message_and_python_shows_the_same(command, capsys):
    command("examples")
    done = command("duration", "years.csv", "--iterations", 300, "--no-report", "--verbose")
    flowing = " ".join(done.stdout.split())
    assert {one.level for one in done.said} >= {Level.CAUTION, Level.ASSUMPTION, Level.LOG}
    assert all(one.text() in flowing for one in done.said)
    result = jagswrap.load("results/duration-years")
    result.show()
    assert capsys.readouterr().out == f"{result!r}\n"
    assert result._repr_html_().count("<table") == 1


def test_a_duration_has_one_estimate_and_the_models_rate_comes_first():
    result = jagswrap.fit_duration(YEARS, **BRIEF)
    rows = result.summary().query("case == 'empirical'").set_index("quantity")
    table = repr(result).partition("\n\n")[0].splitlines()[2:]
    shown = [[float(one) for one in re.findall(r"\d+\.\d+", line)] for line in table]
    expected = rows.loc[["matched_exit_rate", "duration"], ["estimate", "lower", "upper"]]
    assert shown == [pytest.approx(row, rel=0.005) for row in expected.to_numpy().tolist()]


def test_the_caution_on_rounding_is_what_a_refit_gives_and_a_choice_settles_it():
    default = jagswrap.fit_duration(YEARS, **BRIEF | {"iterations": 2000})
    chosen = jagswrap.fit_duration(YEARS, edges="paper", **BRIEF | {"iterations": 2000})
    first, second = (
        one.summary().query("case == 'combined'").set_index("quantity")["estimate"]
        for one in (default, chosen)
    )
    caution, change = said(default, "duration.rounding-assumed"), second / first - 1
    assert caution.exit_move == pytest.approx(change["matched_exit_rate"], abs=0.03)
    assert caution.move == pytest.approx(change["duration"], abs=0.05)
    assert "duration.rounding-assumed" not in ids(chosen)


@pytest.mark.parametrize(
    ("top", "count", "duration", "expected"),
    [
        ("3", 40, "4 months", {"partners.closed-top", "partners.duration-assumed"}),
        ("3+", 40, "2-6 months", set()),
        ("3", 2, "1 day", set()),
        ("3-50", 40, "1 day", set()),
    ],
)
def test_a_table_that_stops_short_and_a_duration_that_matters(top, count, duration, expected):
    table = {"0": 100, "1": 100, "2": 60, top: count}
    result = jagswrap.fit_partners(table, recall="30 days", duration=duration, iterations=100)
    assert set(cautions(result)) & {"partners.closed-top", "partners.duration-assumed"} == expected


def test_a_caution_marks_only_its_own_rows():
    of_group, of_step = assumed("a", "Urban", months=4, move=0.6), verbatim("x", Level.CAUTION)
    said = [of_group, *about("b", [of_step]), verbatim("y", Level.FAILURE)]
    said += about("a", about("Rural", [verbatim("z", Level.CAUTION)]))
    shown = answer(Headline(lines=LINES), said, COMMAND_LINE)
    assert shown.marks == ["a,b", "a", "a,c"]
    assert [one.is_failure for one in shown.footnotes] == [True, False, False, False]
    assert shown.footnotes[-1][:2] == ("", "a, Rural: z")  # about no row, but never dropped


def test_a_caution_on_one_quantity_of_everyone_marks_no_other_row():
    lines = [
        Line(name, ROW | {"quantity": name}, about)
        for about in [(), ("casual",)]
        for name in ("restricted_mean", "median")
    ]
    said = [message("survival.above-zero", left=0.1, horizon=9, unit="months")]
    said += [message("survival.many-not-yet", proportion=0.3, age=19)]
    shown = answer(Headline(lines=lines), said, COMMAND_LINE)
    assert shown.marks == ["a", "", "", ""] and len(shown.footnotes) == 1


def test_those_of_one_kind_merge_but_a_paper_has_each_without_its_advice():
    said = [assumed("a", months=4, move=0.67), assumed("b", months=36, move=0.95)]
    headline = Headline(lines=LINES, labels={"a": "Clients", "b": "Spouses"})
    (risk, remedy), (worst, _) = (one.risk_and_remedy(COMMAND_LINE) for one in said)
    (merged,) = answer(headline, said, COMMAND_LINE).footnotes
    assert merged.text == f"Spouses: {worst} Likewise for Clients (+67%). {remedy}"
    in_paper = answer(headline, said, COMMAND_LINE, for_paper=True)
    assert [one.text for one in in_paper.footnotes] == [risk, worst] and remedy
    assert in_paper.marks == ["a", "a", "b"]


def test_many_groups_give_one_warning_of_each_kind():
    table = {"Years": list(YEARS)} | {f"Site {at} n": [120, 100 + at, 66, 31] for at in range(6)}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = jagswrap.fit_duration(table, stage="sampling", iterations=100)
    assert cautions(result).count("duration.rounding-assumed") == 6
    ours = [one for one in caught if one.category is jagswrap.JagswrapWarning]
    assert len(ours) == len({one.id for one in findings_of(result).cautions})
    assert len(headline_for(findings_of(result)).lines) == 6


def test_cautions_outlast_a_thread_that_silences_warnings(monkeypatch):
    describe = record.describe
    monkeypatch.setattr(
        record, "describe", lambda *given: warnings.simplefilter("ignore") or describe(*given)
    )
    table = {"Years": list(YEARS), "n": [120, 100, 66, 31]}
    with pytest.warns(jagswrap.JagswrapWarning):
        jagswrap.fit_duration(table, stage="sampling", iterations=100)
