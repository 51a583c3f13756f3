import pytest
from messages import said

from jagswrap.inputs.files.grid import read_grid


def score(row):
    return sum(cell.lower() == "years" for cell in row)


def test_a_value_like_a_heading_stays_a_value(cases):
    grid = read_grid(cases / "records" / "value-like-heading.csv", score, 5)
    assert grid.header == ["years", "unit"]
    assert grid.rows[:2] == [["2", "years"], ["5", "years"]]


@pytest.mark.parametrize("title", ["", "Years\n", "Years,,\n\n", "Survey of 2012\n"])
@pytest.mark.parametrize(
    "table",
    [
        "years,unit\n2,years\n5,years",
        "unit,years\nyears,2\nyears,5",
        "years,unit\n2,months\n5,months\n1,years",
        "years,unit\nNA,years\n5,years",
        "years,unit\n,years\n5,years",
        "years,unit\nrefused,years\n5,months",
        "years,other\n2,years\n5,3\n4,6",
        "years,unit,asked\n2,years,years\n5,years,years",
        ",years,unit\n1,2,years\n2,5,years",
        "years,\n2,years\n5,years",
        "id,years\n1,2\n2,5",
        "id,years\n1,\n2,",
        "0,years\n1,2\n2,5",
        "years,2011,2012\n1,2,3\n2,5,6",
    ],
)
def test_the_header_is_below_titles_and_above_records(write, title, table):
    grid = read_grid(write("a.csv", f"{title}{table}\n"), score, 5)
    assert [grid.header, *grid.rows] == [line.split(",") for line in table.split("\n")]


@pytest.mark.parametrize("above", ["Duration, years", "Respondent,Years", "Years, by respondent"])
def test_a_title_may_be_as_wide_as_the_table(write, above):
    grid = read_grid(write("a.csv", f"{above}\nid,years\n1,2\n2,5\n"), score, 5)
    assert (grid.header, grid.numbers) == (["id", "years"], [3, 4])


def test_a_value_does_not_stand_in_for_an_absent_column(write, command):
    path = write("a.csv", "duration,unit\n2,years\n5,years\n")
    done = command("duration", path, "--column", "years", status=2)
    assert said(done, "records.no-column").column == "years"
