"""Each front end names options in its own way, and leaves users' text alone."""

import pickle

import pytest
from messages import said

import jagswrap
from jagswrap.core.errors import refusal
from jagswrap.core.messages import message
from jagswrap.core.names import COMMAND_LINE, PYTHON, STUDY, command, option


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (option.stopped_n, ["--stopped-n", "`stopped_n`", "`stopped_n`"]),
        (option.target("stisim"), ["--for stisim", '`target="stisim"`', '`target = "stisim"`']),
        (option.trend(True), ["--trend", "`trend=True`", "`trend = true`"]),
        (option.growth("-5%"), ["--growth=-5%", '`growth="-5%"`', '`growth = "-5%"`']),
        (
            option.window("1 year"),
            ['--window "1 year"', '`window="1 year"`', '`window = "1 year"`'],
        ),
        (option.thin(8), ["--thin 8", "`thin=8`", "`thin = 8`"]),
        (command.survival, ["`jagswrap survival`", "`jagswrap.fit_survival`", "the survival step"]),
        (command.doctor, ["`jagswrap doctor`"] * 3),
        (
            command.duration("a.csv", n=30, method="calibrated"),
            [
                "`jagswrap duration a.csv --n 30 --method calibrated`",
                '`jagswrap.fit_duration("a.csv", n=30, method="calibrated")`',
                "`jagswrap duration a.csv --n 30 --method calibrated`",
            ],
        ),
    ],
)
def test_names(name, expected):
    assert [voice.name(name) for voice in (COMMAND_LINE, PYTHON, STUDY)] == expected


@pytest.mark.parametrize("voice", [COMMAND_LINE, PYTHON, STUDY])
def test_users_text_stays_text(voice):
    label = 'use --by "here",  or `jagswrap pool` {{ 1 + 1 }} {option.by}'
    assert label in message("duration.open-top", proportion=0.5, label=label).text(voice)


def test_an_error_keeps_its_message_between_processes():
    error = pickle.loads(pickle.dumps(refusal("pool.bad-by", by="year")))
    assert said(error, "pool.bad-by").by == "year"
    assert error.args == (error.for_command_line,)


def test_a_caller_can_raise_our_errors_with_words_of_its_own():
    error = jagswrap.InputError("Mine, with --flag.")
    assert str(error) == error.for_command_line == "Mine, with --flag."


def test_the_json_has_each_message_once_with_its_id_and_level(command, write, tmp_path):
    table = write("years.csv", "So far,n\n0-2,50\n3-5,30\n6+,120\n")
    done = command(
        "duration",
        table,
        "--method",
        "calibrated",
        "--iterations",
        200,
        "--no-report",
        "--json",
        "--out",
        "out",
    )
    levels = {one["id"]: one["level"] for one in done.json["messages"]}
    assert levels["duration.open-top"] == "caution"
    assert levels["fitting.edges"] == "assumption"
    for key, wanted in {"warnings": {"caution"}, "notes": {"assumption", "log"}}.items():
        assert done.json[key] == [m["text"] for m in done.json["messages"] if m["level"] in wanted]
    again = jagswrap.load(tmp_path / "out")
    assert again._findings.said == done.said
    assert said(again, "duration.open-top").proportion == pytest.approx(0.6)
