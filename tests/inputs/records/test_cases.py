import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from inputs.records.simulated_dhs import simulated_dhs
from messages import all_said, cautions, refused, said

import jagswrap
from jagswrap.inputs.files import grid

DHS = {"unit": "dhs", "first_sex": "v852a,v852b", "last_sex": "v527,v832b"}
NSFG = {"interview": "cmintvw", "first_sex": "cmfsxp", "last_sex": "cmlsxp"}
BRIEF = {"window": "12 months", "unit": "months", "bootstrap": 0}


def value(result, case, quantity):
    return result.summary().set_index(["case", "quantity"]).loc[(case, quantity), "estimate"]


def overlap(source, **options):
    return jagswrap.measure_concurrency(source, **BRIEF | options)


def lasting(source, **options):
    return jagswrap.fit_survival(source, **BRIEF | options)


@pytest.mark.parametrize(
    ("name", "options", "share"),
    [
        ("stem-unnumbered-first", NSFG, 0.5),
        (
            "dhs-three-column-id",
            {
                "unit": "dhs",
                "first_sex": "v852",
                "last_sex": "v527,v832b,v832c",
                "id": "v001,v002,v003",
            },
            0,
        ),
        ("dhs-995", DHS, 0.5),
        ("dhs-199", DHS, 0.5),
        ("dhs-mixed-units", DHS, 0.5),
        ("dhs-no-partner", DHS, 1 / 3),
    ],
)
def test_overlap(name, options, share, cases):
    result = overlap(cases / f"records/{name}.csv", **options)
    assert value(result, "strict", "any") == pytest.approx(share)
    assert result.warnings == []


def test_ids_and_denominators(cases):
    assert value(overlap(cases / "records/set-aside-denominator.csv"), "strict", "any") == 0.5
    with refused("records.id-repeated", row=4, id="1"):
        overlap(cases / "records/wide-repeated-id.csv")


@pytest.mark.parametrize(
    ("name", "options", "median", "used"),
    [
        ("yyyymmdd.csv", {"unit": "days"}, 31, 2),
        ("yyyymm.csv", {}, 3, 3),
        ("td-custom.dta", {"unit": "days"}, 200, 3),
        ("tm.dta", {"unit": None}, 8, 3),
        ("excel-serial.xlsx", {"unit": "days"}, (402 + 517) / 2, 4),
        ("year-only.csv", {"unit": None}, 11, 3),
        ("labelled-missing.dta", {}, 61.5, 4),
        ("labelled-dont-know.dta", {}, 29, 3),
        ("ongoing-1-5.csv", {"yes_no": "1,5"}, 10, 3),
        ("dhs-v768.dta", {"unit": "dhs", "first_sex": "v768a", "last_sex": "v527"}, 24, 3),
        ("missing-global.csv", {"missing": "ongoing=8,9"}, 14, 4),
    ],
)
def test_durations(name, options, median, used, cases):
    result = lasting(cases / "records" / name, **options)
    assert value(result, "current", "median") == pytest.approx(median, abs=0.02)
    assert result.tables["rows"]["rows"][0] == used


def test_options_follow_the_blocks(cases):
    path = cases / "records/by-lettered-blocks.csv"
    for by in ("v767a,v767b", "V767"):
        result = lasting(path, **DHS, hiatus="3 months", by=by)
        counts = result.tables["counts"].set_index("case")["partnerships"]
        assert (counts["spouse/adjusted"], counts["casual/adjusted"]) == (3, 2)
        blocks = [one.values for one in all_said(result) if one.id == "records.block"]
        assert blocks[1] == {
            "number": 2,
            "columns": [(h, True) for h in ("v852b", "v832b", "v767b")],
        }
    first_only = overlap(path, unit="dhs", first_sex="v852a", last_sex="v527")
    assert cautions(first_only)[0] == "records.further-blocks"
    assert said(first_only, "records.further-blocks").unused == ["v852b"]


def test_set_aside_rows_keep_no_other_answers(tmp_path):
    frame = pd.DataFrame({"id": [1, 2], "first_sex": [9, None], "last_sex": 1, "ongoing": 0})
    frame.assign(hiv="positive").to_csv(tmp_path / "r.csv", index=False)
    listed = lasting(tmp_path / "r.csv").tables["set-aside"]
    assert list(listed) == ["file_row", "reason", *frame]


def test_first_of_the_month_is_a_month():
    dates = {"first_sex": ["2011-01-01", "2012-03-01"], "last_sex": ["2012-03-20", "2012-03-09"]}
    frame = pd.DataFrame({"id": [1, 2], **dates, "interview": "2012-04-01", "ongoing": 0})
    assert lasting(frame, unit="days").tables["curves"].query("case == 'current'")[
        "time"
    ].tolist() == [0, 430]


def test_durations_need_no_dates(cases):
    frame = pd.read_csv(cases / "records/by-type.csv")
    exit, entry = frame["first_sex"] - frame["last_sex"], (frame["first_sex"] - 12).clip(0)
    expected = lasting(frame).summary()["estimate"].tolist()
    with_length = frame.drop(columns="first_sex").assign(duration=exit)
    spells = pd.DataFrame({"entry": entry, "exit": exit, "ended": 1 - frame["ongoing"]})
    for result in (lasting(with_length), lasting(spells, window=None)):
        assert result.summary()["estimate"].tolist() == pytest.approx(
            expected, nan_ok=True, abs=1e-4
        )
    assert cautions(lasting(spells.drop(columns="entry")))[0] == "records.no-truncation"


def test_fixed_width(write):
    fields = {"CASEID": 1, "CMINTVW": 5, "CMFSXP": 9, "CMLSXP": 13, "CMFSXP2": 17, "CMLSXP2": 21}
    lines = [f'_column({at}) int {name} %4f "A label"' for name, at in fields.items()]
    dictionary = write("r.dct", "\n".join(["infile dictionary {", *lines, "}"]))
    content = b"   112301200123012201226\n   2123011901229\n"
    assert value(overlap(write("r.dat.gz", gzip.compress(content)), **NSFG), "strict", "any") == 0.5
    assert (
        value(overlap(write("x.txt", content), dictionary=dictionary, **NSFG), "strict", "any")
        == 0.5
    )


def test_an_ongoing_partnership_can_run_to_the_interview():
    frame = pd.DataFrame({"id": 1, "first_sex": [40, 2], "last_sex": [3, 1], "ongoing": [1, 0]})
    shares = [value(overlap(frame, to_interview=on), "strict", "any") for on in (False, True)]
    assert shares == [0, 1]


@pytest.mark.parametrize(("form", "prefix"), [("dta", ""), ("sav", "m"), ("csv", "m")])
def test_the_dhs_preset_brackets_a_known_prevalence(form, prefix, tmp_path, command, monkeypatch):
    frame, truth = simulated_dhs(3000, prefix)
    path = tmp_path / f"recode.{form}"
    if form == "csv":
        monkeypatch.setattr(grid, "LARGE", 1000)
        labelled = frame.astype(object).replace(
            {f"{prefix}v527": {101: "days: 1", 201: "weeks: 1"}}
        )
        labelled.to_csv(path, index=False)
    else:
        getattr(pyreadstat, f"write_{form}")(
            frame.rename(columns=str.upper if prefix else str), path
        )
    done = command("concurrency", path, "--preset", "dhs", "--bootstrap", 50, "--json")
    strict, flag, inclusive = (
        done.rows[case, "cumulative_prevalence"]["estimate"]
        for case in ("strict", "dhs", "inclusive")
    )
    assert strict <= truth <= inclusive < 1.15 * strict
    assert flag == pytest.approx(truth)
    assert cautions(done) == ["concurrency.ties"]
    assert ("strict", "pairing_1_2[spouse:casual]") in done.rows
    assert command("survival", path, "--preset", "dhs", status=2).error.id == "records.ends-needed"
    kept = jagswrap.fit_survival(path, preset="dhs", hiatus="3 months", bootstrap=0).tables["rows"]
    assert kept["rows"].tolist() == [np.isfinite(frame.filter(like="v852")).to_numpy().sum()]
    if form == "csv":
        options = {"preset": "dhs", "hiatus": "3 months", "bootstrap": 20}
        alone, with_people = (
            jagswrap.fit_survival(path, respondents=people, **options).settings
            for people in (None, path)
        )
        assert all(alone[role] == with_people[role] for role in ("weight", "strata", "psu"))
