import numpy as np
import pandas as pd
import pytest
import xarray as xr
from examples import rscript
from messages import refused

from jagswrap.inputs.model_data.model_text import ModelText
from jagswrap.inputs.model_data.reader import ValueReader

MODEL = ModelText("model { y[1] + m[1, 1] + n + site[1] }")
Y, M = [1.5, np.nan, -3], [[1, 2, 3], [4, 5, 6]]


def read(source):
    return {name: value.tolist() for name, value in ValueReader(MODEL).data(source).items()}


@pytest.mark.parametrize(
    "source",
    [
        {"y": [1.5, None, -3]},
        {"y": np.ma.masked_equal([1.5, 9, -3], 9)},
        pd.DataFrame({"y": pd.array([1.5, pd.NA, -3], dtype="Float64"), "name": list("abc")}),
        xr.Dataset({"y": ("person", Y)}),
        "y=c(1.5, NA, -3)",
    ],
)
def test_missing_values_in_python_objects(source):
    np.testing.assert_equal(read(source), {"y": Y})


@pytest.mark.parametrize(
    "content",
    [
        "y,n\n1.5,3\nNA,\n-3,\n",
        "Survey data\n\nY;N\r\n1,5;3\r\nNA;\r\n-3;\r\n".encode("utf-16"),
        '"","y","n"\n"1",1.5,3\n"2",,\n"3",-3,\n',
    ],
)
def test_csv(content, write):
    np.testing.assert_equal(read(write("data.csv", content)), {"y": Y, "n": [3]})


def test_a_lone_column_keeps_its_missing_values(tmp_path):
    pd.DataFrame({"y": Y}).to_csv(tmp_path / "y.csv", index=False)
    np.testing.assert_equal(read(tmp_path / "y.csv"), {"y": Y})


def test_files_that_r_wrote_keep_its_orientation(tmp_path, write):
    code = """y <- c(1.5, NA, -3); m <- matrix(1:6, 2, byrow = TRUE); n <- c(3L, NA)
        site <- factor(c("b", "a")); all <- list(y = y, m = m, n = n, site = site)
        dump(names(all), "dump.R"); dput(all, "dput.txt"); dump("all", "list.R")
        saveRDS(all, "all.rds"); save(y, m, n, site, file = "all.RData")"""
    rscript("-e", code.replace("\n", ";"), cwd=tmp_path)
    write(
        "all.json", '{"y": [1.5, null, -3], "m": [[1,2,3],[4,5,6]], "n": [3, "NA"], "site": [2,1]}'
    )
    for name in ("dump.R", "dput.txt", "list.R", "all.rds", "all.RData", "all.json"):
        expected = {"y": Y, "m": M, "n": [3, np.nan], "site": [2, 1]}
        np.testing.assert_equal(read(tmp_path / name), expected, name)


def test_xarray_labels_are_kept():
    reader = ValueReader(MODEL)
    reader.data(xr.Dataset({"y": ("person", Y)}, {"person": list("abc")}))
    assert (reader.dims, reader.coords) == ({"y": ["person"]}, {"person": list("abc")})


def test_starting_values_for_each_chain(write):
    path = write("inits.R", 'list(list(n = 1, .RNG.name = "base::Super-Duper"), list(n = 2))')
    first, second = ValueReader(MODEL).inits(path)
    assert (first["n"], first[".RNG.name"], second["n"]) == (1, "base::Super-Duper", 2)


@pytest.mark.parametrize(
    ("name", "content", "id", "values"),
    [
        ("a.R", 'n <- 1\ny <- system("ls")', "bad-dump", {"source": "a.R", "line": 2}),
        ("a.R", 'n <- 1\ny <- system("ls")', "bad-call", {"function": "system"}),
        ("a.R", "y <- c(1, 2", "expected-comma", {}),
        ("a.json", '{"y": [1,\n 2,]}', "bad-json", {"source": "a.json", "line": 2}),
        ("a.json", '{"m": [[1, 2], [3]]}', "not-an-array", {"name": "m"}),
        (
            "a.csv",
            "y,n\n1,2\nlots,3",
            "not-a-number",
            {"source": "a.csv", "row": 3, "cell": "lots", "name": "y"},
        ),
        ("a.rds", "not R", "bad-r-data", {}),
    ],
)
def test_bad_files(name, content, id, values, write):
    with refused(f"model_data.{id}", **values):
        read(write(name, content))


def test_a_falling_sequence_from_r_is_whole(tmp_path):
    rscript("-e", "saveRDS(list(y = 5:1), 'data.rds')", cwd=tmp_path)
    assert read(tmp_path / "data.rds")["y"] == [5, 4, 3, 2, 1]
