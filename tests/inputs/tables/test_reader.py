import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from messages import ids, refused, said

from jagswrap.core.names import place
from jagswrap.inputs.tables.partition import count_partition, duration_partition
from jagswrap.inputs.tables.reader import read_evidence, read_tables

FIRST = ("0{dash}{top}", "≤{top}", "<={top}", "{top} or less", "<{next}", "Less than {next}")
MIDDLE = ("{low}{dash}{top}", "{low} to <{next}", ">{before}{dash}{top}", "{low}{dash}{top}*")
LAST = ("{low}+", "≥ {low}", ">={low}", "{low} or more", "More than {before}", ">{before}")
DASHES = ("-", "–", " — ", "~", " to ", "−")


@st.composite
def printed_tables(draw):
    tops = np.cumsum(draw(st.lists(st.integers(2, 9), min_size=1, max_size=6))).tolist()
    counts = draw(st.lists(st.integers(0, 5000), min_size=len(tops), max_size=len(tops)))
    counts.append(draw(st.integers(1, 5000)))
    separator = draw(st.sampled_from(",;\t"))
    decimal = "." if separator == "," else draw(st.sampled_from(".,"))
    style = draw(st.sampled_from(["count", "both", "columns"]))
    rows = []
    for index, (before, top) in enumerate(zip([-1, *tops], [*tops, 0], strict=True)):
        forms = FIRST if index == 0 else LAST if index == len(tops) else MIDDLE
        label = draw(st.sampled_from(forms)).format(
            dash=draw(st.sampled_from(DASHES)), before=before, low=before + 1, top=top, next=top + 1
        )
        count = counts[index]
        percent = f"{100 * count / sum(counts):.1f}".replace(".", decimal)
        cells = {"count": [count], "both": [f"{count} ({percent}%)"], "columns": [count, percent]}
        rows.append([label, *cells[style]])
    header = {"count": ["count"], "both": ["n (%)"], "columns": ["count", "percent"]}[style]
    case = draw(st.sampled_from([str.lower, str.upper, str.title]))
    rows = [[case(cell) for cell in ("stratum", *header)], *draw(st.permutations(rows))]
    if draw(st.booleans()):
        rows.append(["Total", sum(counts)])
    if draw(st.booleans()):
        rows[:0] = [["Table 2. Partners"], []]
    ending = draw(st.sampled_from(["\n", "\r\n", "\r", "\n\n"]))
    text = ending.join(separator.join(map(str, row)) for row in rows)
    return text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))), tops, counts


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(printed_tables())
def test_any_spelling_reads_back_the_same(tmp_path_factory, printed):
    content, tops, counts = printed
    path = tmp_path_factory.getbasetemp() / "spelled.csv"
    path.write_bytes(content)
    (table,) = read_tables(path)
    assert count_partition(table).edges.tolist() == tops
    assert table.shares == pytest.approx(np.array(counts) / sum(counts))
    assert table.size == pytest.approx(sum(counts))


@pytest.mark.parametrize(
    ("labels", "paper", "completed", "rounded"),
    [
        ("0–2|3–5|6+", [2, 5], [3, 6], [2.5, 5.5]),
        (">5|>3–5|≤3", [3, 5], [3, 5], [3, 5]),
        ("<6 months|6 months to <2 years|2 years or more", [0.5, 2], [0.5, 2], [0.5, 2]),
        ("1 year or less|1.1 – 2.0|More than 2", [1, 2], [1.1, 2], [1.05, 2]),
    ],
)
def test_duration_edges(labels, paper, completed, rounded):
    (table,) = read_tables(pd.DataFrame({"stratum": labels.split("|"), "count": 10}))
    for reading, edges in {"paper": paper, "completed": completed, "rounded": rounded}.items():
        assert duration_partition(table, reading).edges == pytest.approx(edges)


def test_cells_as_papers_print_them(write):
    text = 'Years,% (95% CI)\n0–2,"38.3 (27.5, 49.1)ᵃ"\n3+,61.7 (50.9–72.5)\nMissing,0\nTotal,100\n'
    (table,) = read_tables(write("t.csv", text.encode("utf-8")))
    assert table.shares == pytest.approx([0.383, 0.617])
    assert table.sizes[0] == pytest.approx(76.6, abs=0.1)


def test_cumulative_strata_and_weighted_percentages(write):
    (table,) = read_tables(write("t.csv", "stratum,percent\n1+,9.2\n2+,4.5\n5+,1.7"), n=500)
    assert table.shares == pytest.approx([0.908, 0.047, 0.028, 0.017])
    (table,) = read_tables(write("t.csv", "stratum,n,%\n0,50,40\n1+,50,60"), design_effect=2)
    assert (table.shares[0], table.size) == pytest.approx((0.4, 50))
    assert ids(table) == ["tables.weighted"]


def test_excel_standard_input_and_a_legacy_encoding(tmp_path, write, monkeypatch):
    frame = pd.DataFrame({"stratum": ["0–2", "3+"], "count": [30, 70]})
    frame.to_excel(tmp_path / "t.xlsx", index=False, startrow=2, startcol=1)
    text = frame.to_csv(index=False)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    for source in (tmp_path / "t.xlsx", "-", write("t.csv", text.encode("cp1252"))):
        (table,) = read_tables(source)
        assert (count_partition(table).edges, *table.shares) == ([2], 0.3, 0.7)


@pytest.mark.parametrize(
    ("text", "key", "row", "values"),
    [
        (
            "count\n0-2,1\n3-5,1\n5+,1",
            "overlap",
            3,
            {"label": "3-5", "other": "5+", "at": 4, "fixes": ["3-4", "6+"]},
        ),
        ("count\n0-2,1\n5+,1", "gap", 2, {}),
        ("count\n0-2,1\n03-May,1\n6+,1", "category-is-date", 3, {}),
        ("count\n0-2,1\nseveral,1", "unreadable-category", 3, {}),
        ("count\n0-2,-1\n3+,1", "unreadable-cell", 2, {}),
        ("percent,lower,upper\n0,40,45,50\n1+,60,55,65", "outside-interval", 2, {}),
        ("percent\n0,40\n1+,40", "not-a-distribution", 2, {"total": 0.8}),
        ("percent\n0,40\n1+,60", "proportions-need-n", 2, {}),
        (
            "count\n" + "".join(f"{n},1\n" for n in range(70)),
            "too-many-categories",
            62,
            {"most": 60},
        ),
        ("count\n" + " " * 6_000_000, "too-large", None, {"megabytes": 5}),
    ],
    ids=lambda value: str(value)[:25],
)
def test_bad_tables_name_the_row_and_the_fix(text, key, row, values, write):
    with refused(f"tables.{key}", **values) as raised:
        count_partition(*read_tables(write("t.csv", f"stratum,{text}")))
    assert raised.value.message.named("place") == [place("t.csv", row)]


@pytest.mark.parametrize(
    ("row", "kept"),
    [
        ("Median (IQR),6 months (3 months-12 years)", {}),
        ("Mean (SD),2 years 6 months", {}),
        ("Mean/median,3", {}),
        ("Median (IQR),3 (range 1-20)", {"median": 3}),
        ("Median (IQR/range),3 (1-20)", {"median": 3}),
        ("Mean (SD),4 (SE 0.3)", {"mean": 4}),
    ],
)
def test_a_summary_with_two_readings_is_left_out_with_a_note(write, row, kept):
    path = write("t.csv", f"Years selling sex,n\n<2,90\n2 to <5,110\n5+,100\n{row}\n")
    reading = read_evidence(path)
    named = reading.evidence[0].summaries.named()
    assert {name: end.value for name, end in named.items() if end} == kept
    assert said(reading, "tables.summary-unused").row == 5
