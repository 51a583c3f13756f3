import numpy as np
import pandas as pd
import pyreadstat
import pytest
from messages import cautions, refused, said

from jagswrap.inputs.records.exclusions import TOO_EARLY
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.reader import read_records

HEADER = "id,first_sex,last_sex,ongoing,interview\n"
DAY = 12 / 365.25


@pytest.fixture
def read(write):
    def read(rows, header=HEADER, **options):
        return read_records(write("r.csv", header + rows), Layout(**{"window": 12} | options))

    return read


@pytest.mark.parametrize(
    "spelling",
    ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %B %Y", '"%b %d, %Y"', "%d%b%Y", "%Y%m%d",
     "%Y-%m-%dT10:30:00", "%d-%b-%y", "%Y/%m/%d"],
)  # fmt: skip
def test_calendar_dates(spelling, read):
    first, last, interview = pd.to_datetime(["2011-03-04", "2012-01-25", "2012-02-04"]).strftime(
        spelling
    )
    records = read(f"1,{first},{last},0,{interview}")
    assert (records.first[0] / DAY, records.last[0] / DAY) == pytest.approx((337, 10))


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("1,2010-12,2012-01,0,2012-03", {}),
        ("1,Dec 2010,01/2012,no,Mar-12", {}),
        ("1,1332,1345,FALSE,1347", {"unit": "months"}),
        ("1,15,2,0,1347", {"unit": "months", "ago": ["first_sex", "last_sex"]}),
        ("1,15,2,0,2012-03-20", {"unit": "months"}),
        ("1,1.25 years ago,2 months ago,0,2012-03-20", {}),
        ("1,315,302,0,1347", {"unit": "dhs"}),
    ],
)
def test_every_way_to_give_time(row, options, read):
    records = read(row, **options)
    assert (records.duration[0], records.entry[0], records.ended[0]) == pytest.approx((13, 3, True))


def test_mid_month_does_not_reverse_exact_dates(read):
    records = read("1,2012-03,2012-03-02,0,2012-03-09\n2,2012-02,2012-03-02,0,2012-03-09")
    assert records.duration / DAY == pytest.approx([0, 16])


def test_ambiguous_dates_are_asked_about(read):
    with refused("times.either-order", cell="01/02/2012") as raised:
        read("1,01/02/2012,01/03/2012,0,01/04/2012")
    assert said(raised.value, "records.place").row == 2
    assert read("1,01/02/2012,01/03/2012,0,01/04/2012", date_order="mdy").duration == pytest.approx(
        DAY
    )


def test_every_bad_row_is_set_aside_with_its_reason(read):
    rows = {
        "1,1340,1345,1,1347": "",
        "2,,1345,1,1347": "missing date",
        "3,98,1345,1,1347": "missing date",
        "4,1346,1345,1,1347": "first sex after last sex",
        "5,1340,1348,1,1347": "date after the interview",
        "6,1300,1334,0,1347": "last sex before the window",
        "7,1300,1335,0,1347": "",
        "8,1340,1345,,1347": "not known whether ongoing",
        "9,spring,1345,1,1347": "unreadable date",
        ",1340,1345,1,1347": "missing id",
    }
    records = read("\n".join(rows), unit="months", missing=["98"])
    assert records.reasons.tolist() == list(rows.values())
    assert records.file.listing(records.reasons)["file_row"].tolist() == [3, 4, 5, 6, 7, 9, 10, 11]
    file = read("\n".join(rows), unit="months").file
    likely = said(file, "records.likely-codes")
    assert cautions(file)[0] == "records.likely-codes"
    assert (likely.question, likely.codes) == ("first_sex", ["98"])


def test_follow_up_visits_are_linked(read):
    rows = "1,a,0,19,20\n1,a,,23,24\n1,b,18,19,20\n1,c,22,27,28\n2,a,19,20,20\n2,,,,24"
    records = read(rows, "id,partner,first_sex,last_sex,interview\n", unit="months", window=3)
    assert records.duration.tolist() == [23, 1, 5, 1]
    assert records.entry.tolist() == [17, 0, 2, 0]
    assert records.ended.tolist() == [True, True, False, True]


def test_hiatus_and_single_encounters_end_partnerships(read):
    rows, header = "1,9,4,0\n2,9,3,0\n3,,1,1", "id,first_sex,last_sex,single\n"
    records = read(rows, header, unit="months", hiatus=4)
    assert (records.ended.tolist(), records.duration.tolist()) == ([True, False, True], [5, 6, 0])


def test_a_block_of_columns_for_each_partner(read):
    header = (
        "first_sex_1,last_sex_1,last_sex_unit_1,first_sex_2,last_sex_2,last_sex_unit_2,ongoing\n"
    )
    records = read("24,0,days,12,1,4,1\n,,,,,,\n3,2,months,,,,0", header, unit="months")
    assert (records.first.tolist(), records.last.tolist()) == ([24, 12, 3], [0, 12, 2])
    assert records.ids[0] == records.ids[1] != records.ids[2]


@pytest.mark.parametrize("suffix", ["xlsx", "dta", "sav", "xpt"])
def test_other_formats(suffix, tmp_path):
    frame = pd.DataFrame({"id": [1.0, 2], "first_sex": [1340, np.nan], "last_sex": 1345.0})
    frame, path = frame.assign(interview=1347.0, ongoing=0.0), tmp_path / f"r.{suffix}"
    if suffix == "xlsx":
        frame.to_excel(path, index=False)
    elif suffix == "xpt":
        pyreadstat.write_xport(frame, path)
    else:
        labels = {"variable_value_labels": {"ongoing": {1: "Yes", 2: "No"}}}
        getattr(pyreadstat, f"write_{suffix}")(frame.assign(ongoing=2), path, **labels)
    records = read_records(path, Layout(unit="months", window=12))
    assert (records.duration.tolist(), records.ended.tolist()) == ([5], [True])


@pytest.mark.parametrize(
    ("rows", "options", "id", "values"),
    [
        ("1,1,2,0,3", {}, "times.unit-needed", {}),
        (
            "1,1,2,maybe,3",
            {"unit": "days"},
            "records.bad-cell",
            {"cell": "maybe", "column": "ongoing"},
        ),
        ("1,1,2,maybe,3", {"unit": "days"}, "records.place", {"row": 2}),
        (
            "1,1,2,0,3",
            {"unit": "days", "columns": {"weight": "w"}},
            "records.no-column",
            {"column": "w", "keyword": "weight"},
        ),
        ("1,1,2,0,3\n1,1,2,0,4", {"unit": "days"}, "records.partner-needed", {}),
        ("1,1,2,0,300", {"unit": "months"}, "records.none-usable", {}),
        ("1,1,2,0,300", {"unit": "months"}, "records.reasons", {"counts": {TOO_EARLY: 1}}),
    ],
)
def test_bad_files(rows, options, id, values, read):
    with refused(id, **values):
        read(rows, **options)


def test_code_fences_and_full_width_digits(read):
    records = read("1,１３３０,1345．5,0,1350\n```\n", "```csv\n" + HEADER, unit="months")
    assert records.duration.tolist() == [15.5]
    assert records.reasons.tolist() == [""]


def test_one_stray_byte_does_not_garble_the_rest(write):
    content = (HEADER + "Zoë,1,2,0,3\n" * 4).encode() + "Zoë,1,2,0,3\n".encode("cp1252")
    with refused("files.mixed-encoding", line=6):
        read_records(write("r.csv", content), Layout(unit="months"))
