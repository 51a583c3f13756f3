"""Each example of docs/reading.md."""

import math
import re
import shlex

import pytest
from messages import cautions, refused, said

import jagswrap
from jagswrap.inputs.tables.labels import read_label


@pytest.fixture(scope="module")
def manual(root):
    return (root / "docs" / "reading.md").read_text(encoding="utf-8")


def rows_under(manual, header):
    lines = manual.partition(f"| {header} |")[2].partition("\n\n")[0].splitlines()[2:]
    assert lines
    return [re.split(r" \| ", line.strip("| ")) for line in lines]


def result_of(write, rows, **options):
    text = "\n".join("\t".join(row) for row in rows)
    return jagswrap.read_table(write("table.tsv", text), **options)


def read(write, rows, **options):
    return result_of(write, rows, **options).to_dict()


def counts(table):
    return [round(category["share"] * table["size"]) for category in table["strata"]]


def in_words(table):
    if not table["strata"]:
        return ", ".join(f"{name} {x:g}" for name, x in table["summaries"].items() if x)
    *first, last = map(str, counts(table))
    return f"{table['group']}: " * bool(table["group"]) + f"{', '.join(first)} and {last}"


def test_commands(manual, command):
    (code,) = re.findall(r"```sh\n(.*?)```", manual, re.S)
    _, listed, _, fitted = (command(*shlex.split(line)[1:]) for line in code.splitlines())
    assert "Regular clients" in listed.stdout and "Years selling sex" in listed.stdout
    assert counts(jagswrap.read_table("tidy.csv").to_dict()["tables"][0])
    result = jagswrap.load("results/partners-report")
    rate = result.summary().query("case == 'adjusted' and quantity == 'rate'")["estimate"]
    assert rate.item() == pytest.approx(1.07, abs=0.02)  # as published
    assert said(fitted, "tables.place").page == 2


def test_layouts(manual, write):
    for _, example, expected in rows_under(manual, "Layout"):
        rows = [row.split(r" \| ") for row in example.strip("`").split(" ; ")]
        assert "; ".join(map(in_words, read(write, rows)["tables"])) == expected


def test_labels(manual):
    for labels, lowest, highest in rows_under(manual, "Labels"):
        for text in re.findall("`(.*?)`", labels):
            label = read_label(text)
            low = label.low.value + label.low.excluded if label.low else 0
            high = label.high.value - label.high.excluded if label.high else math.inf
            assert (low, high) == (int(lowest), float(highest.replace("none", "inf"))), text


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("n (%)", ["150 (75.0)", "50 (25.0)"]),
        ("% (n)", ["75.0 (150)", "25.0 (50)"]),
        ("n/N", ["150/200", "50/200"]),
        ("% (95% CI)", ["75.0 (68.7-80.7)", "25.0 (19.3-31.3)"]),
        ("% (SE)", ["75.0 (3.06)", "25.0 (3.06)"]),
    ],
)
def test_cells(heading, cells, write):
    (table,) = read(write, [["Years", heading], *zip(["0-2", "3+"], cells, strict=True)])["tables"]
    assert [category["share"] for category in table["strata"]] == [0.75, 0.25]
    assert table["size"] == pytest.approx(200, rel=0.05)


def test_cumulative_labels_and_a_label_with_its_own_unit(write):
    rows = [["Partners", "%"], ["1+", "90"], ["2+", "40"], ["5+", "10"]]
    (table,) = read(write, rows, n=200)["tables"]
    assert counts(table) == [20, 100, 60, 20]
    rows = [["Time", "n"], ["<6 months", "30"], ["6-11 months", "20"], ["12+ months", "70"]]
    assert read(write, rows)["tables"][0]["unit"] == "months"


def test_more_than_ten_after_nine(write):
    result = result_of(write, [["Partners", "n"], ["0-4", "30"], ["5-9", "20"], [">10", "70"]])
    assert said(result, "tables.or-more").value == 10


def test_an_ambiguous_summary_is_left_unused(write):
    rows = [["Years", "n"], ["0-2", "30"], ["3+", "20"], ["Mean/median", "4.5"]]
    result = result_of(write, rows)
    assert not any(result.to_dict()["tables"][0]["summaries"].values())
    unused = said(result, "tables.summary-unused")
    assert (unused.label, unused.used) == ("Mean/median", [])


PERCENTAGES = [["Years", "Port %", "Mine %"], ["0-2", "60.0", "20.0"], ["3+", "40.0", "80.0"]]


@pytest.mark.parametrize(
    "n", ["400,250", "Mine=250,Port=400", [400, 250], {"Mine": 250, "Port": 400}]
)
def test_a_size_for_each_group(n, write):
    tables = read(write, PERCENTAGES, n=n, group="Port,Mine")["tables"]
    assert {one["group"]: counts(one) for one in tables} == {"Port": [240, 160], "Mine": [50, 200]}


def test_sizes_that_do_not_match_the_groups(write):
    assert cautions(result_of(write, PERCENTAGES, n=400))[0] == "tables.one-size"
    with refused("tables.sizes-unmatched", count=3, groups=["Port", "Mine"]):
        read(write, PERCENTAGES, n="1,2,3")
