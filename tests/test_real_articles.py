"""Tables from open-access articles, against the counts in their publishers' markup."""

import json
import re

import pytest

import jagswrap

# The least proportion that must be right, and whether a name such as "column 3" counts
FORMS = {"xml": (0.95, False), "pdf": (0.9, False), "browser.txt": (0.8, True)}
FORMS["pdf.txt"] = (0.8, True)


def words(text):
    return set(re.findall(r"[^\W_]+", re.sub(r"(?i)n\W*=\s*[\d,]+", "", text).lower()))


def has_counts(table, counts):
    expected = pytest.approx([count / sum(counts) for count in counts], abs=0.007)
    return [category["share"] for category in table["strata"]] == expected


def is_named(table, group, groups):
    """Whether the name is at least as like its own heading as like any other."""
    name = words(table["group"])

    def likeness(one):
        heading = words(one["heading"])
        return sum(any(own.startswith(word) for own in heading) for word in name), -len(heading)

    return likeness(group)[0] > 0 and likeness(group) == max(map(likeness, groups))


def outcome(path, reading):
    whole = reading["variable"]
    short = re.match(r"[^,(\[:]*", whole)[0].strip()
    for variable in (whole, short, short[:-1]):  # the last drops a footnote's mark
        try:
            result = jagswrap.read_table(path, variable=variable).to_dict()
            break
        except jagswrap.InputError:
            continue
    else:
        return "refused"
    verdict, groups = "right", reading["groups"]
    for group in groups:
        found = [table for table in result["tables"] if has_counts(table, group["counts"])]
        if any(table["group"] and is_named(table, group, groups) for table in found):
            continue
        if not any(re.fullmatch(r"(column \d+)?", table["group"] or "") for table in found):
            return "warned" if result["warnings"] else "wrong"
        verdict = "unnamed"
    return verdict


@pytest.mark.parametrize("form", FORMS)
def test_real_tables_are_right_and_never_silently_wrong(form, survey_data):
    folder, (least, allows_unnamed) = survey_data / "article-tables", FORMS[form]
    readings = json.loads((folder / "readings.json").read_text(encoding="utf-8"))
    outcomes = [outcome(folder / one["file"].replace("xml", form), one) for one in readings]
    assert "wrong" not in outcomes
    assert outcomes.count("right") + allows_unnamed * outcomes.count("unnamed") >= least * 38


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "options", "ages"),
    [
        ("10.2196.jmir.1963", {}, {"Intervention": (49.17, 11.02), "Control": (50.94, 12.05)}),
        ("10.2196.mhealth.5768", {}, {"Intervention": (28.1, 4.9), "Control": (27.2, 4.9)}),
        ("10.1186.1471-2407-12-560", {}, {"": (47.3, 13.4)}),
        ("10.1186.1471-2458-14-563", {}, {"Control": (19.04, 2.91), "Intervention": (18.76, 1.99)}),
        (
            "10.1136.bmjopen-2016-12335",
            {},
            {"Feasibility": (13.7, 0.4), "Control": (13.1, 0.3), "Intervention": (13.2, 0.4)},
        ),
    ],
)
def test_typeset_articles(name, options, ages, survey_data):
    path = survey_data / "publisher-pdfs" / f"{name}.pdf"
    tables = jagswrap.read_table(path, variable="age", **options).to_dict()["tables"]
    for group, age in ages.items():
        (summaries,) = (one["summaries"] for one in tables if group in (one["group"] or ""))
        assert (summaries["mean"], summaries["sd"]) == age
