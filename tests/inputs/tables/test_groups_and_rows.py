"""No group gets another's figures, and no row or column goes without a word."""

import pytest
from messages import cautions, ids, refused, said

import jagswrap
from jagswrap.inputs.tables.reader import read_evidence

STREET_AND_BAR = {"Street": [50, 30, 20], "Bar": [40, 100, 60]}
# The variable, and each group's counts or its size and summaries
READ = {
    "missing-in-label.csv": (None, {None: [120, 100, 180]}),
    "two-stub-columns-names-shift.txt": (
        "years",
        {"Port": [100, 60, 40], "Mine": [60, 150, 90], "Border": [40, 120, 240]},
    ),
    "header-lost-corner-cells.txt": ("clients", {"Street": (40, 12), "Bar": (60, 4)}),
    "header-line-breaks-group-lost.txt": (
        "partners",
        {"Used the clinic": (900, 8.2, 11), "Did not use the clinic": (150, 3.1, 4.5)},
    ),
    "header-line-breaks.txt": ("years", {"Street": [60, 36, 24], "Bar": [40, 100, 60]}),
    "group-renamed-total.html": (
        "years",
        {"Peer educators": [4, 6, 10], "Participants": [100, 60, 40]},
    ),
    "space-thousands.txt": (None, {None: [410, 2350, 1820, 1105]}),
    "caption-words-as-groups.txt": (
        None,
        {"Urban": [41, 199, 101, 59], "Rural": [99, 301, 61, 39]},
    ),
    "dash-splits-n-percent.txt": (
        None,
        {"Combined sites": [30, 45, 75], "Site B": [75, 62, 103], "Total": [105, 107, 178]},
    ),
    "no-one.tsv": (None, {None: [30, 50, 20]}),
    "no-of-heading.csv": ("years", {None: [60, 100, 40]}),
    "size-row.tsv": (None, {"Men": [124, 108.5, 77.5], "Women": [188, 282, 470]}),
    "size-row-patients.csv": (None, {"Clinic": [8, 24, 48], "Outreach": [60, 84, 96]}),
    "size-column.tsv": ("duration", {"Town": (90, 4), "Village": (160, 2)}),
    "size-in-heading.md": ("partners", {None: (310, 3, 2, 7)}),
    "size-in-bare-brackets.csv": (None, {"Nord": [200, 120, 80], "Sud": [100, 90, 60]}),
    "one-cell-a-line-percent.txt": (None, {"Men": [1410, 590], "Women": [2550, 450]}),
    "one-cell-a-line-pvalue.txt": (
        "clients",
        {
            "Coast (n = 90)": (90, 9, 5, 14),
            "Inland (n = 110)": (110, 12, 8, 20),
            "Coast (n = 120)": (120, 8, 4, 13),
            "Inland (n = 130)": (130, 11, 7, 18),
        },
    ),
    "mean-sd-subheader.tsv": (None, {None: (220, 4.2, 5.1)}),
    "mean-sem-by-period.tsv": ("last year", {"Clinic users": (300, 3.1), "Others": (4100, 1.2)}),
    "unnamed-median.tsv": (None, {"Clinic": (120, 5, 2, 9), "Outreach": (80, 3, 1, 7)}),
    "wrapped-name.txt": ("clients", {"Street": (120, 9, 5, 14), "Bar": (200, 4, 2, 7)}),
    "wrapped-heading.txt": ("duration", STREET_AND_BAR),
    "name-and-first-level-on-one-line.txt": (None, {"Port": [100, 60, 30], "Mine": [60, 140, 90]}),
    "rowspan-copy.txt": (None, {"Street": [10, 25, 15], "Bar": [4, 16, 20]}),
    "labels-last.csv": (None, {"Market": [40, 51, 37, 22], "Harbour": [62, 55, 38, 19]}),
    "word.docx": (None, {None: [50, 30, 20]}),
    "latex.tex": (None, {None: [50, 30, 20]}),
}
BRIEF = {"chains": 2, "iterations": 1000, "duration": "4 months"}


def figures(result):
    def of(table):
        counts = [round(category["share"] * table["size"], 1) for category in table["strata"]]
        return counts or (table["size"], *filter(None, table["summaries"].values()))

    return {table["group"]: of(table) for table in result.to_dict()["tables"]}


@pytest.mark.parametrize("name", READ)
def test_each_group_has_its_own_figures(name, cases):
    variable, groups = READ[name]
    assert figures(jagswrap.read_table(cases / "tables" / name, variable=variable)) == groups


def test_an_assumed_median_is_noted_and_is_a_caution_for_a_fit(cases):
    path = cases / "tables/unnamed-median.tsv"
    assert "tables.median-assumed" in cautions(read_evidence(path, to_fit=True))
    result = jagswrap.read_table(path)
    assert "tables.median-assumed" in ids(result) and "tables.median-assumed" not in cautions(
        result
    )


def test_denominators_are_taken_only_when_asked_for(cases):
    path = cases / "tables/cases-over-total.csv"
    with refused("tables.outcomes"):
        jagswrap.read_table(path)
    assert figures(jagswrap.read_table(path, denominators=True)) == {None: [80, 120, 100]}


def test_groups_within_a_cell_are_refused(cases):
    with refused("tables.groups-in-a-cell"):
        jagswrap.read_table(cases / "tables/subgroups-in-brackets.html")


def test_read_and_a_fit_refuse_alike(cases):
    path, errors = cases / "tables/read-passes-fit-refuses.csv", []
    for function in (jagswrap.read_table, jagswrap.fit_duration):
        with refused("tables.overlap") as refusal:
            function(path)
        errors.append(refusal.value.message)
    assert errors[0] == errors[1]


def test_the_printed_recall_period_is_the_default(cases):
    path = cases / "tables/recall-contradicts.csv"
    printed, typed, other = (
        jagswrap.fit_partners(path, recall=recall, **BRIEF)
        for recall in (None, "6 months", "7 days")
    )
    assert printed.summary().equals(typed.summary())
    assert not {"partners.recall-differs", "partners.heading-has-time"} & {*ids(typed)}
    assert said(other, "partners.recall-differs").printed == 6


def test_an_excluded_row_is_named_with_its_proportion(cases):
    result = jagswrap.read_table(cases / "tables/name-and-first-level-on-one-line.txt")
    excluded = said(result, "tables.non-response")
    assert excluded.label == "Not known"
    assert excluded.shares == pytest.approx({"Port": 0.05, "Mine": 1 / 30})


def test_a_pasted_variable_that_only_some_groups_have_is_not_named(write):
    text = (
        "Characteristic Men (n = 200) Women (n = 100) Other (n = 50)\nYears injecting\n"
        "0-2 100 (50.0) 50 (50.0) 10 (20.0)\n3-5 50 (25.0) 25 (25.0) 10 (20.0)\n"
        "6+ 50 (25.0) 25 (25.0) 30 (60.0)\nYears selling sex\n"
        "0-2 30 (37.5) 10 (25.0)\n3+ 50 (62.5) 30 (75.0)\n"
    )
    result = jagswrap.read_table(write("pasted.txt", text), variable="selling")
    assert figures(result) == {"column 2": [30, 50], "column 3": [10, 30]}
    assert cautions(result)[0] == "tables.some-groups"


def test_figures_that_wrapped_in_a_narrow_column(write):
    text = (
        "Characteristic Street n\n(%)\nBar n (%) P\nvalue\nYears selling sex\n"
        "<3 50\n(50.0)\n40 (20.0) 0.01\n3 to <8 30 (30.0) 100\n(50.0)\n≥8 20\n(20.0)\n60\n(30.0)\n"
    )
    assert figures(jagswrap.read_table(write("pasted.txt", text))) == STREET_AND_BAR


@pytest.mark.parametrize("first", ["0-2,3", "0-2,2"])
def test_a_first_count_that_follows_on_from_its_label_is_no_header(first, write):
    path = write("t.csv", f"Site,Years,n\nPort,{first}\nPort,3-5,10\nPort,6+,20\n")
    (table,) = jagswrap.read_table(path).to_dict()["tables"]
    assert [one["label"] for one in table["strata"]] == ["0-2", "3-5", "6+"]


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Age of partnership (weeks)", "weeks"), ("Clients (week)", None), ("Clients, 7 days", None)],
)
def test_a_unit_after_a_heading_on_partners(heading, unit, write):
    path = write("t.tsv", f"{heading}\tn\n0-2\t115\n3-5\t96\n6+\t89\n")
    assert jagswrap.read_table(path).to_dict()["tables"][0]["unit"] == unit
