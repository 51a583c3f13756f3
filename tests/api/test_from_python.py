"""What a user meets at the Python prompt."""

import subprocess
import sys

import pandas as pd
import pytest
from messages import refused

import jagswrap

YEARS = {"0-2 years": 115, "3-5 years": 96, "6-10 years": 61, "11+ years": 28}


def test_an_error_names_the_keyword_in_python_and_the_flag_in_a_shell(command, root):
    path = root / "data/examples/years.csv"
    with pytest.raises(jagswrap.InputError, match="`stopped_n`"):
        jagswrap.fit_duration(path, stopped=0.4, stopped_n=-1)
    said = command("duration", path, "--stopped", 0.4, "--stopped-n", -1, status=2).stderr
    assert "--stopped-n" in said and "stopped_n" not in said
    with pytest.raises(TypeError, match=r"fit_duration\(\) got an unexpected keyword .*'chanes'"):
        jagswrap.fit_duration(path, chanes=2)


def test_repr_opens_with_the_answer():
    result = jagswrap.fit_duration(YEARS, chains=1, iterations=200)
    title, _, first, *others = repr(result).splitlines()
    estimate = result.summary().query("case == 'censoring'")["estimate"].iloc[0]
    assert title.endswith("by the paper's method") and f"{estimate:.2f}" in first
    assert '`jagswrap.fit_duration(table, method="calibrated")`' in others[-1]
    assert "--" not in repr(result) + result._repr_html_()


def test_a_figure_can_be_shown_twice(root):
    program = f"""
import matplotlib.pyplot as pyplot, jagswrap
shown = []
pyplot.show = lambda: shown.append([pyplot.figure(n) for n in pyplot.get_fignums()])
figure = jagswrap.load({str(root / "tests/saved/format-2-duration.nc")!r}).plot()
assert pyplot.get_fignums() == []
figure.show()
pyplot.close(figure)
figure.show()
assert shown == [[figure], [figure]]
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def tables_in(table, **options):
    return jagswrap.read_table(table, **options).to_dict()["tables"]


def test_a_dict_serves_as_a_table():
    columns = {"category": list(YEARS), "count": list(YEARS.values())}
    (expected,) = tables_in(pd.DataFrame(columns))
    assert expected["size"] == 300 and expected["strata"][0]["share"] == pytest.approx(115 / 300)
    assert tables_in(columns) == tables_in(YEARS) == [expected]
    assert [table["group"] for table in tables_in({"A": YEARS, "B": YEARS})] == ["A", "B"]
    (weighted,) = tables_in({"0-2 years": 38.3, "3+ years": 61.7}, n=250)
    assert (weighted["size"], weighted["strata"][0]["share"]) == (250, pytest.approx(0.383))


@pytest.mark.parametrize(
    ("table", "id", "values"),
    [
        ({}, "files.empty-dict", {}),
        (
            {"category": ["0-2", "3+"], "count": [5]},
            "files.uneven-dict",
            {"lengths": {"category": 2, "count": 1}},
        ),
        ({"0-2": 40, "3+": 60}, "tables.counts-or-percentages", {}),
    ],
)
def test_a_doubtful_dict_is_refused(table, id, values):
    with refused(id, **values):
        jagswrap.read_table(table)
