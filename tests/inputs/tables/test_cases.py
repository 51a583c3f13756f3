import pytest
from messages import cautions, ids, refused

import jagswrap

HALF = (400, [50, 30, 20])
MONTHS = (300, [30, 25, 25, 20])
# The variable to pick, its unit, and each group's size and percentages.
READ = {
    "tables/unit-in-subheading.csv": (None, "months", {None: MONTHS}),
    "tables/unit-abbreviated.csv": (None, "months", {None: MONTHS}),
    "tables/unit-in-french.csv": (None, "months", {None: MONTHS}),
    "tables/weighted-beside-unweighted.csv": (None, "years", {None: (300, [45, 30, 15, 10])}),
    "tables/adjusted-beside-crude.csv": (None, "years", {None: (117, [38, 31, 17, 14])}),
    "tables/strata-across.csv": (
        None,
        None,
        {"15-19": (800, [70, 24, 6]), "20-24": (600, [30, 55, 15]), "25-29": (500, [10, 72, 18])},
    ),
    "tables/outcome-column.csv": (None, "years", {None: HALF}),
    "tables/spaces-in-heading.csv": (None, "years", {None: (500, [26, 50, 24])}),
    "tables/size-in-heading.csv": (None, "years", {None: (500, [26, 50, 24])}),
    "tables/percent-then-count.csv": (None, None, {None: (400, [20, 60, 20])}),
    "tables/count-over-total.csv": (None, "years", {None: HALF}),
    "tables/p-column.csv": (None, "years", {None: HALF}),
    "tables/pasted-from-pdf.txt": (None, "years", {None: HALF}),
    "tables/median-row.csv": (None, "years", {None: HALF}),
    "tables/groups-side-by-side.csv": (
        None,
        "years",
        {"North": (300, [30, 50, 20]), "South": (200, [20, 50, 30])},
    ),
    "tables/two-row-header.tsv": (
        None,
        "years",
        {"Riverside": (121, [41, 37.5, 21.5]), "Uplands": (98, [22.5, 45, 32.5])},
    ),
    "tables/bare-percentages.tsv": (
        None,
        None,
        {"Women": (400, [10, 62, 23, 5]), "Men": (250, [8, 44, 34, 14])},
    ),
    "tables/more-than-leaves-a-hole.csv": (None, None, {None: (250, [56, 32, 12])}),
    "tables/spanish.csv": (None, None, {None: (300, [30, 50, 20])}),
    "tables/merged-cells.html": (
        None,
        "months",
        {"Norte": (120, [25, 45, 30]), "Sul": (80, [40, 35, 25])},
    ),
    "tables/two-variables.csv": ("years", "years", {None: (400, [50, 50])}),
    "tables/whole-table-1.md": (
        "buyers",
        None,
        {
            "Clinic": (200, [30, 45, 25]),
            "Outreach": (300, [50, 30, 20]),
            "Overall": (500, [42, 36, 22]),
        },
    ),
    "tables/summaries-only.tsv": ("years", "years", {"Harbour": (180, []), "Market": (95, [])}),
    "layouts/table-1-with-odds.tsv": (
        "clients",
        None,
        {
            "Total": (930, [35.5, 32.3, 32.3]),
            "HIV positive": (310, [32.3, 32.3, 35.5]),
            "HIV negative": (620, [37.1, 32.3, 30.6]),
        },
    ),
    "layouts/pasted-table-1.txt": (
        "partners",
        None,
        {"Men": (1250, [8, 52, 32, 8]), "Women": (800, [15, 75, 8, 2])},
    ),
    "layouts/across-with-errors.tsv": (
        None,
        None,
        {
            "All women": (7501, [20.4, 66.1, 7.7, 5.9]),
            "15–19 years": (1127, [49, 30.6, 10.2, 10.2]),
            "20–24 years": (1349, [13.1, 61.6, 13.1, 12.1]),
        },
    ),
    "layouts/rds-beside-crude.csv": (None, "years", {None: (148, [27.5, 48, 24.5])}),
    "layouts/lost-merges.tsv": (
        "clients",
        None,
        {"Harbour": (100, [60, 40]), "Market": (200, [50, 50]), "Total": (300, [53.3, 46.7])},
    ),
    "layouts/outcome-counts.csv": (None, "years", {None: (400, [30, 50, 20])}),
    "layouts/row-percent-and-total.tsv": (None, None, {None: HALF}),
    "layouts/statistics-across.csv": ("months", "months", {None: (298, [])}),
    "layouts/pasted-intervals.txt": (None, "years", {None: (477, [24, 40, 36])}),
    "layouts/footnote-names-median.tsv": (
        "duration",
        "years",
        {"Intervention": (200, []), "Control": (100, [])},
    ),
    "layouts/across-in-pairs.csv": (
        None,
        None,
        {"Urban": (200, [10, 60, 30]), "Rural": (300, [20, 70, 10])},
    ),
}
BRIEF = {"chains": 2, "iterations": 2000}


def tables(source, **options):
    return jagswrap.read_table(source, **options).to_dict()["tables"]


@pytest.mark.parametrize("name", READ)
def test_reading_and_its_tidy_copy(name, cases, tmp_path):
    variable, unit, groups = READ[name]
    result = jagswrap.read_table(cases / name, variable=variable)
    result.save(tmp_path / "tidy.csv")
    for read in (result.to_dict()["tables"], tables(tmp_path / "tidy.csv")):
        assert [table["group"] for table in read] == list(groups)
        for table, (size, percents) in zip(read, groups.values(), strict=True):
            assert (table["unit"], round(table["size"])) == (unit, size)
            assert [100 * s["share"] for s in table["strata"]] == pytest.approx(percents, abs=0.06)
        assert read[0]["summaries"] == result.to_dict()["tables"][0]["summaries"]


@pytest.mark.parametrize(
    ("name", "summaries"),
    [
        ("median-row.csv", {"median": 3, "q1": 1, "q3": 5}),
        ("bare-percentages.tsv", {"mean": 1.6, "sd": 1.7, "median": 1}),
        ("summaries-only.tsv", {"median": 4, "q1": 2, "q3": 9}),
    ],
)
def test_summaries(name, summaries, cases):
    read = tables(cases / "tables" / name)[0]["summaries"]
    assert {key: value for key, value in read.items() if value is not None} == summaries


@pytest.mark.parametrize(
    ("name", "id", "values", "option"),
    [
        ("percent-contradicts-counts.csv", "tables.percentages-contradict", {}, None),
        (
            "percent-contradicts-counts.csv",
            "tables.unreadable",
            {"cells": ["1", "900", "10.0"]},
            None,
        ),
        ("population-totals.csv", "tables.population", {}, "n"),
        (
            "row-percentages.tsv",
            "tables.not-a-distribution",
            {"shares": pytest.approx([0.2, 0.375])},
            None,
        ),
        ("two-variables.csv", "tables.several-variables", {}, "variable"),
    ],
)
def test_refusals(name, id, values, option, cases):
    with refused(id, **values) as raised:
        jagswrap.fit_duration(cases / "tables" / name)
    assert [one.name for one in raised.value.message.named()] == ([option] if option else [])


def test_the_variables_to_choose_from_are_listed(cases):
    with refused("tables.several-variables") as raised:
        jagswrap.fit_duration(cases / "tables/two-variables.csv")
    variables = raised.value.message.values["variables"]
    assert [one.values["name"] for one in variables] == ["Age", "Years in the trade"]


def test_options_settle_what_the_table_leaves_open(cases, write):
    assert tables(cases / "tables/population-totals.csv", n=900)[0]["size"] == 900
    chosen = tables(cases / "tables/whole-table-1.md", variable="buyers", group="clinic,Overall")
    assert [table["group"] for table in chosen] == ["Clinic", "Overall"]
    square = write("square.csv", "Partners,0-1,2+\n0,30,270\n1+,170,40")
    with refused("tables.which-layout"):
        tables(square)
    assert tables(square, layout="across")[0]["size"] == 300
    with refused("tables.only-ages"):
        jagswrap.fit_partners(write("t.csv", "Age,n\n15-19,30\n20+,90"), recall="1y", duration="1y")


def test_a_very_wide_file_is_refused(write):
    with refused("tables.too-many-cells", columns=300_000):
        tables(write("wide.csv", ("1," * 299_999 + "1\n") * 2))


def test_fits_take_the_unit_and_say_what_they_doubt(cases, write):
    months = jagswrap.fit_duration(
        cases / "tables/unit-in-subheading.csv", stage="sampling", **BRIEF
    )
    assert months.summary()["estimate"][0] == pytest.approx(1.31, rel=0.02)
    assert months.warnings == []
    path = write("t.csv", "stratum,n\n<10,20\n10 to 19,20\n20 or more,260")
    result = jagswrap.fit_duration(path, stage="sampling", max_duration=200, **BRIEF)
    assert {"duration.unit-assumed", "fitting.says-completed", "fitting.implausible"} <= {
        *cautions(result)
    }


def test_printed_summaries_serve_each_group(cases, command):
    path = cases / "tables/summaries-only.tsv"
    options = ["--variable", "years", "--method", "calibrated", "--iterations", 500, "--json"]
    done = command("duration", path, *options)
    harbour, market = (done.rows[f"{g}/exponential", "duration"] for g in ("Harbour", "Market"))
    assert harbour["lower"] > market["estimate"]
    read = command("read", path, *options[:2], "--json").json["tables"]
    assert [table.pop("printed")["n"] for table in read] == [180, 95]
    assert done.json["tables"] == read
    paper = jagswrap.fit_duration(cases / "tables/median-row.csv", stage="sampling", **BRIEF)
    assert "fitting.summaries-unused" in ids(paper)
