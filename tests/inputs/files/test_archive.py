import bz2
import gzip
import io
import lzma
import struct
import tarfile
import tempfile
import zipfile

import pandas as pd
import pytest
from messages import ids, refused, said

from jagswrap.core.errors import InputError
from jagswrap.inputs.files import grid as grid_module
from jagswrap.inputs.files.grid import read_grid

CSV, ROWS = "id,years\n1,2\n2,5\n", [["1", "2"], ["2", "5"]]
OTHER = "id,years\n9,9\n"
FLAT, DICTIONARY = "12\n25\n", "infix dictionary {\nint id 1-1\nint years 2-2\n}\n"
BESIDE = dict.fromkeys(["A.DO", "A.MAP", "A.FRQ", "A.FRW", "A.DOC", "A.SPS", "README.txt"], "x")


def zipped(members, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as file:
        for name, member in members.items():
            file.writestr(name, member)
    return content.getvalue()


def with_field(content, offset, form, value):
    """Change a field of the first entry in the archive's directory."""
    content = bytearray(content)
    struct.pack_into(form, content, content.index(b"PK\x01\x02") + offset, value)
    return bytes(content)


def tarred():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as file:
        file.addfile(tarfile.TarInfo("a.csv"))
    return content.getvalue()


def workbook():
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        for title, text in {"men": CSV, "women": OTHER}.items():
            pd.read_csv(io.StringIO(text)).to_excel(book, sheet_name=title, index=False)
    return content.getvalue()


def read(path, **options):
    return read_grid(path, lambda row: row.count("years"), 1, **options)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """No test, whether it reads or refuses, may leave a temporary file."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert not list(folder.iterdir())


def test_a_stata_file_is_found_among_its_documents(write):
    stata = io.BytesIO()
    pd.read_csv(io.StringIO(CSV)).to_stata(
        stata, write_index=False, value_labels={"years": {5: "five"}}
    )
    grid = read(write("ADT.ZIP", zipped({**BESIDE, "A.DCT": "x", "A.DTA": stata.getvalue()})))
    assert (grid.name, grid.rows) == ("A.DTA in ADT.ZIP", ROWS)
    assert grid.value_labels == {"years": {"5": "five"}}
    assert ids(grid) == ["files.member-read"]
    assert vars(said(grid, "files.member-read")) == {"source": grid.name, "dictionary": None}


def test_the_dhs_model_file_gives_the_same_estimates_zipped(survey_data, write, command):
    plain = survey_data / "ZZMR61FL.DTA"
    packed = write("ZZMR61DT.ZIP", zipped({**BESIDE, plain.name: plain.read_bytes()}))
    options = "--preset", "dhs", "--bootstrap", 0, "--json"
    done = command("concurrency", packed, *options)
    assert done.rows == command("concurrency", plain, *options).rows
    assert said(done, "files.member-read").source == "ZZMR61FL.DTA in ZZMR61DT.ZIP"


@pytest.mark.parametrize(
    "members",
    [
        {"A.DAT": FLAT, "A.DCT": DICTIONARY, "B.DCT": "x", **BESIDE},
        {"data/a.Dat": FLAT, "setup/A.dCt": DICTIONARY},
        {"FemRespData.dat": FLAT, "FemRespSetup.dct": DICTIONARY},
        {"a/": "", "a/b.CSV": CSV, "__MACOSX/a/._b.CSV": "x", "a/._b.CSV": "x"},
        {"a\\b.csv": CSV, "a\\~$b.xlsx": "x", "a\\Codebook.xlsx": "x"},
        {"a.txt": CSV, "readme.txt": "x"},
        {"a.xlsx": workbook()},
    ],
)
def test_the_one_data_file_is_read(write, members):
    assert read(write("a.zip", zipped(members))).rows == ROWS


def test_a_given_dictionary_overrides_the_archives(write):
    path = write("a.zip", zipped({"a.dat": FLAT, "b.dct": "x", "c.dct": "x"}))
    with refused("files.which-dictionary"):
        read(path)
    assert read(path, dictionary=write("mine.dct", DICTIONARY)).rows == ROWS


@pytest.mark.parametrize("other", ["women.csv", "women.txt", "licensed.csv", "b/men.csv", "b.zip"])
def test_several_data_files_are_listed_and_sheet_chooses(write, other):
    path = write("a.zip", zipped({other: OTHER, "a/men.csv": CSV}))
    with refused("files.several-members", names=[other, "a/men.csv"]):
        read(path)
    assert read(path, sheet="a/men.csv").rows == ROWS


def test_sheet_needs_neither_folder_nor_case_but_must_exist(write):
    path = write("a.zip", zipped({"a/men.csv": CSV}))
    assert read(path, sheet="MEN.CSV").rows == ROWS
    with refused("files.no-member", sheet="women.csv", names=["a/men.csv"]):
        read(path, sheet="women.csv")


def test_sheet_reaches_into_a_workbook(write):
    assert read(write("book.zip", workbook()), sheet="women").rows == [["9", "9"]]
    assert read(write("a.zip", zipped({"a.xlsx": workbook()})), sheet="women").rows == [["9", "9"]]
    path = write("b.zip", zipped({"a.xlsx": workbook(), "b.csv": CSV}))
    assert read(path, sheet="a.xlsx/women").rows == [["9", "9"]]


def test_a_members_name_decides_nothing_that_is_written(write, tmp_path):
    for name in ("../../out.csv", str(tmp_path / "out.csv"), "x" * 400 + ".csv", "a\x1b[2J.csv"):
        grid = read(write("a.zip", zipped({name: CSV})))
        assert grid.rows == ROWS
        assert grid.name.isprintable()
    assert {path.name for path in tmp_path.rglob("*")} == {"a.zip", "scratch"}


PACKED = [zipped({"a.csv": CSV}), gzip.compress(CSV.encode())]
LONG = "1,2\n" * 300_000
ARCHIVE, MEMBER = {"source": "a.zip"}, {"source": "a.csv in a.zip"}
REFUSED = {
    "large": (zipped({"a.csv": LONG}), "too-large-unpacked", MEMBER | {"most_megabytes": 1}),
    "understated": (with_field(zipped({"a.csv": LONG}), 24, "<I", 40), "damaged", ARCHIVE),
    "encrypted": (with_field(zipped({"a.csv": CSV}), 8, "<H", 1), "encrypted", MEMBER),
    "deflate64": (
        with_field(zipped({"a.csv": CSV}), 10, "<H", 9),
        "zip-method",
        {"method": "Deflate64"},
    ),
    "bzip2": (zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2), "zip-method", {"method": "bzip2"}),
    "cut": (zipped({"a.csv": CSV})[:-30], "damaged", ARCHIVE),
    "altered": (
        zipped({"a.csv": CSV}, zipfile.ZIP_STORED).replace(b"2,5", b"2,6"),
        "damaged",
        ARCHIVE,
    ),
    "web page": (b"<html>Please log in</html>", "damaged", ARCHIVE),
    "nested": (zipped({"b.zip": zipped({"a.csv": CSV})}), "nested", {"source": "b.zip in a.zip"}),
    "disguised": (zipped({"b.csv": zipped({"a.csv": CSV})}), "nested", {}),
    "no data": (zipped({"a.pdf": "x"}), "no-data-file", {"names": ["a.pdf"]}),
    "no files": (zipped({}), "no-data-file", {"names": []}),
    "empty member": (zipped({"a.csv": ""}), "empty", MEMBER),
    "bad member": (zipped({"a.dta": "x"}), "bad-statistical", {"source": "a.dta in a.zip"}),
    "bad row": (zipped({"a.csv": CSV + "1,2,3\n"}), "unquoted-cell", MEMBER | {"row": 4}),
    "bad dictionary": (
        zipped({"a.dat": FLAT, "a.dct": "?"}),
        "dictionary-line",
        {"source": "a.dct in a.zip", "line": 1},
    ),
    "large gzip": (gzip.compress(LONG.encode()), "too-large-unpacked", {"most_megabytes": 1}),
    "cut gzip": (gzip.compress(CSV.encode())[:-5], "damaged", ARCHIVE),
    "tar": (gzip.compress(tarred()), "nested", {}),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusals(write, fault):
    content, key, values = REFUSED[fault]
    with refused(f"files.{key}", **values):
        read(write("a.zip", content))


def test_no_damaged_byte_gives_other_rows_or_a_traceback(write):
    whole = zipped({"a.csv": CSV})
    for at in range(len(whole)):
        for flip in (1, 255):
            content = bytearray(whole)
            content[at] ^= flip
            try:
                assert read(write("a.zip", bytes(content))).rows == ROWS
            except InputError as error:
                assert "a.zip" in str(error)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_text(write, compress):
    grid = read(write("a.csv.gz", compress(CSV.encode())))
    assert (grid.name, grid.rows) == ("a.csv.gz", ROWS)


def test_a_large_member_is_streamed_under_its_own_name(write, monkeypatch):
    monkeypatch.setattr(grid_module, "LARGE", 10)
    grid = read(write("a.zip", zipped({"a.csv": CSV})), wanted=lambda name: name == "years")
    assert (grid.name, grid.rows) == ("a.csv in a.zip", [["2"], ["5"]])


@pytest.mark.parametrize("content", PACKED, ids=["zip", "gzip"])
def test_standard_input(monkeypatch, content):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert read("-").rows == ROWS


def test_a_temporary_folder_that_cannot_be_written_is_named(write, monkeypatch, scratch):
    monkeypatch.setattr(tempfile, "tempdir", str(scratch / "absent"))
    with refused("files.cannot-unpack"):
        read(write("a.zip", zipped({"a.csv": CSV})))


@pytest.mark.parametrize(
    ("content", "id"),
    [(PACKED[0], "files.zip-for-table"), (PACKED[1], "files.packed")],
    ids=["zip", "gzip"],
)
def test_a_printed_table_must_be_unpacked(write, command, content, id):
    assert command("read", write("a.zip", content), status=2).error.id == id
