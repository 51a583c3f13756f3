import gzip
import io
import zipfile
from pathlib import Path

import pytest
from examples import rscript
from messages import ids, refused, said

from jagswrap.core.errors import InputError
from jagswrap.inputs.files.grid import read_grid
from jagswrap.inputs.files.packages import r_objects
from jagswrap.inputs.reviews.sheet import header_score

pytestmark = pytest.mark.filterwarnings("error")

SAVED = [
    f"{compress}-{version}.{suffix}"
    for compress in ("gzip", "bzip2", "xz")
    for version in (2, 3)
    for suffix in ("rds", "RData")
]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    rscript(Path(__file__).with_name("frames.R"), cwd=folder)
    return folder


def read(path, **options):
    return read_grid(path, lambda row: row.count("id"), 1, **options)


def columns(grid):
    return dict(zip(grid.header, map(list, zip(*grid.rows, strict=True)), strict=True))


@pytest.mark.parametrize("form", [*SAVED, "plain.RDS", "ascii.rds", "tibble.rds", "table.rds"])
def test_cells_are_what_r_shows(saved, form):
    assert columns(read(saved / f"kinds-{form}")) == columns(read(saved / "kinds.csv"))


def test_the_day_is_that_of_the_columns_time_zone(saved):
    grid = read(saved / "kinds-tibble.rds")
    assert columns(grid)["utc"] == ["2012-03-15", "", "1969-12-31", "2012-06-30"]
    assert columns(grid)["nairobi"] == ["2012-03-16", "", "1970-01-01", "2012-07-01"]
    assert ids(grid) == ["files.no-time-zone"]
    assert said(grid, "files.no-time-zone").column == "local"


def test_an_unknown_time_zone_stops_only_its_own_column(saved):
    with refused("files.unknown-time-zone", column="at", zone="Nowhere/Land"):
        read(saved / "zone.rds")
    grid = read(saved / "zone.rds", wanted=lambda name: name == "id")
    assert (grid.header, grid.all_columns) == (["id"], ["at", "id"])


def test_labelled_columns_keep_their_codes(saved):
    grid = read(saved / "labelled.rds")
    assert grid.rows == [["1", "1", "m", "1"], ["98", "2", "f", ""], ["", "3", "m", ""]]
    assert grid.value_labels == {
        "code": {"1": "yes", "98": "don't know"},
        "wrapped": {"1": "one"},
        "letter": {"m": "male"},
        "spss": {"9": "refused"},
    }


def test_lists_and_matrices_are_left_out_with_a_note(saved):
    grid = read(saved / "odd.rds")
    assert (grid.header, grid.rows[0]) == (["id", "scaled", "id"], ["1", "4", "7"])
    assert set(ids(grid)) == {"files.column-left-out"}
    assert [one.values["heading"] for one in grid.messages] == ["items", "wide", "inner", "clock"]


def test_other_classes_and_unmarked_text(saved):
    grid = read(saved / "classes.rds")
    assert columns(grid) == {
        "long": ["1", "", "2"],
        "month": ["2012-01", "2012-03", "2012-12"],
        "gap": ["1", "2", "3"],
        "native": ["Zürich", "a", "b"],
    }
    assert said(grid, "files.difftime").units == "weeks"
    assert said(grid, "files.encoding-guessed").guessed == "cp1252"
    assert columns(read(saved / "classes.rds", encoding="cp1251"))["native"][0] == "Zьrich"


def test_a_workspace(saved):
    assert read(saved / "one.rda").name == "men in one.rda"
    assert read(saved / "two.rda", sheet="women").rows == [["3"], ["4"], ["5"]]


def test_in_an_archive_and_on_standard_input(saved, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as file:
        file.write(saved / "two.rda", "two.rda")
    assert read(tmp_path / "a.zip", sheet="men").rows == [["1"], ["2"]]
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO((saved / "one.rda").read_bytes())))
    assert read("-").rows == [["1"], ["2"]]


@pytest.mark.parametrize(
    ("name", "sheet", "id", "values"),
    [
        ("two.rda", None, "files.several-frames", {"frames": ["men", "women"]}),
        ("two.rda", "helper", "files.no-frame", {"sheet": "helper", "frames": ["men", "women"]}),
        ("none.rda", None, "files.no-frames", {"names": ["helper"]}),
        ("list.rds", None, "files.not-a-frame", {"kind": "VEC", "classes": []}),
        ("matrix.rds", None, "files.not-a-frame", {"kind": "matrix", "classes": []}),
        ("fit.rds", None, "files.not-a-frame", {"classes": ["lm"]}),
        ("large.rds", None, "files.too-large-unpacked", {"most_megabytes": 1}),
        ("endless.rds", None, "files.r-too-long", {"most": 10_000}),
    ],
)
def test_refusals(saved, name, sheet, id, values):
    with refused(id, **values):
        read(saved / name, sheet=sheet)


def test_too_much_text_is_refused_before_parsing(saved, monkeypatch):
    monkeypatch.setattr(r_objects, "MOST_STRINGS", 10)
    with refused("files.r-too-much-text", most=10):
        read(saved / "kinds-tibble.rds")


def test_a_file_cut_anywhere_is_refused(saved, write):
    whole = gzip.decompress((saved / "labelled.rds").read_bytes())
    for length in range(1, len(whole), 3):
        with pytest.raises(InputError) as raised:
            read(write("a.rds", whole[:length]))
        assert raised.value.message.id in ("files.bad-r", "files.not-r")
        assert raised.value.message.values == {"source": "a.rds"}


def test_survival_agrees_with_the_csv(saved, command):
    options = "--window", "12 months", "--by", "type", "--bootstrap", 0, "--json"
    from_r = command("survival", saved / "records.rds", *options)
    assert from_r.rows == command("survival", saved / "records.csv", *options).rows


def test_a_review_reads_as_the_csv_that_r_writes(saved):
    from_r, from_csv = (
        read_grid(saved / name, header_score, 5) for name in ("surveys.rds", "surveys.csv")
    )
    assert columns(from_r) == columns(from_csv)


def test_a_printed_table_is_refused(saved, command):
    assert command("read", saved / "printed.rds", status=2).error.id == "files.r-for-text"
