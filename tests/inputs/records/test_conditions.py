import pandas as pd
import pytest
from examples import rscript
from messages import refused

from jagswrap.inputs.records.conditions import parse_condition
from jagswrap.inputs.records.layout import Layout
from jagswrap.inputs.records.record_file import RecordFile

PEOPLE = pd.DataFrame(
    {
        "age": [14, 15, 30, 49, 50, None, 22],
        "sex": ["F", "M", "F", None, "M", "F", "F"],
        "home.area": ["a, b", "and", "c", "c", "c", "c", "it's"],
        "seen on": ["2012-01-05", "2012-07-01", None, "2013-01-01", *["2011-03-02"] * 3],
    }
)
IN_R = [
    "age >= 15 & age <= 49",
    "age < 15 | sex == 'M' & age > 20",
    '!(sex == "F") | 30 <= age',
    "sex != 'F' | is.na(age)",
    "age %in% c(14, 22:30) & !is.na(sex)",
    "home.area %in% c('a, b', 'and', \"it's\")",
    "`seen on` >= '2012-06-15'",
    "age > -1 & age != 3e1",
]


def selected(text):
    condition = parse_condition(text, "where")
    return (condition.holds(RecordFile(PEOPLE, condition.columns, Layout())) == 1).tolist()


def test_conditions_select_the_rows_that_r_does(write):
    lines = [f'cat(as.integer(with(d, {text}) %in% TRUE), "\\n", sep = "")' for text in IN_R]
    read = 'd <- read.csv(commandArgs(TRUE)[1], na.strings = "", check.names = FALSE)'
    script, data = write("s.R", "\n".join([read, *lines])), write("d.csv", PEOPLE.to_csv())
    ours = ["".join(str(int(chosen)) for chosen in selected(text)) for text in IN_R]
    assert ours == rscript(script, data).split()


@pytest.mark.parametrize(
    "text", ["15 <= age <= 49", "age>=15 AND not age>49", "age in 15:49", "age ≥ 15 && age <> 50"]
)
def test_other_spellings(text):
    assert selected(text) == selected(IN_R[0])


@pytest.mark.parametrize(
    ("text", "id", "values"),
    [
        ("__import__('os').system('true')", "condition-unreadable", {}),
        ("age + 1 > 3", "condition-unreadable", {}),
        ("age", "condition-unreadable", {}),
        ("", "condition-unreadable", {}),
        ("(" * 400 + "age > 1" + ")" * 400, "condition-unreadable", {}),
        ("age > 1 or " * 100, "condition-too-long", {}),
        ("agee > 3", "no-column", {"close": "age"}),
        ("sex != 'Female'", "never-equal", {"value": "Female", "known": ["F", "M"]}),
        ("sex == 1", "never-equal", {"value": "1"}),
        ("sex > 1", "cell-has-no-order", {"wanted": "number"}),
        ("age > sex", "compares-columns", {}),
        ("age != NA", "compares-na", {"column": "age"}),
    ],
)
def test_refusals(text, id, values):
    with refused(f"records.{id}", **values):
        selected(text)


def test_a_refusal_is_no_answer_by_code_or_by_label():
    for text in ("hiv != 'positive'", "hiv != 2"):
        layout = Layout(labels={"hiv": {"1": "negative", "2": "positive", "8": "don't know"}})
        file = RecordFile(pd.DataFrame({"hiv": [1, 2, 8]}), ["hiv"], layout)
        assert parse_condition(text, "where").holds(file).tolist() == [1, 0, 0.5]
