import shutil
import subprocess
import sys

import pytest
from examples import QUICK, RATES, RATES_DATA
from messages import refused, said

import jagswrap
from jagswrap.storage.ownership import RECORD

TABLE = "Years,count\n0-2,115\n3-5,96\n6+,89\n"
BRIEF = ["--stage", "sampling", "--iterations", 200]


@pytest.fixture(scope="module")
def fit():
    return jagswrap.sample(RATES, RATES_DATA, "rate", **QUICK)


def test_no_output_replaces_an_input_or_a_users_file(command, write):
    table, notes = write("estimates.csv", TABLE), write("methods.txt", "mine")
    other = write("t.csv", TABLE)
    for arguments, id in [
        ([table, "--out", "."], "storage.is-input"),
        ([table, "--draws", table], "storage.is-input"),
        ([other, "--out", "."], "storage.not-ours"),
    ]:
        done = command("duration", *arguments, status=2)
        assert said(done, id).path.endswith("estimates.csv")
        assert not done.error.values.get("was_edited")
        assert "Sampling" not in done.stderr
    with refused("storage.is-input"):
        jagswrap.read_table(table).save(table)
    assert (table.read_text(), notes.read_text()) == (TABLE, "mine")


@pytest.mark.parametrize("recorded", [True, False])
def test_a_rerun_removes_its_stale_files_and_only_those(recorded, command, write, tmp_path, fit):
    command("duration", write("t.csv", TABLE), *BRIEF, "--out", ".", "--draws", "draws.csv")
    write("families.csv", "mine")
    if not recorded:  # as the first release left it
        (tmp_path / RECORD).unlink()
    fit.report(tmp_path)
    assert {path.name for path in tmp_path.glob("*.csv")} == {
        "t.csv",
        "families.csv",
        "estimates.csv",
        "diagnostics.csv",
    }
    assert [path.name for path in tmp_path.glob("*.png")] == ["traces.png"]
    write("estimates.csv", "edited")
    with refused("storage.not-ours", was_edited=True):
        fit.report(tmp_path)


def test_a_write_that_fails_leaves_the_earlier_file(fit, tmp_path):
    resource = pytest.importorskip("resource", reason="only POSIX can limit a file's size")
    fit.save(path := tmp_path / "fit.nc")
    before = path.read_bytes()
    code = "import jagswrap, sys\ntry: jagswrap.load('fit.nc').save('fit.nc')\n"
    code += "except jagswrap.InputError as e: print(e.message.id)"
    printed = subprocess.check_output(
        [sys.executable, "-B", "-c", code],
        cwd=tmp_path,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert printed.strip() == "storage.unwritable"
    assert path.read_bytes() == before


def test_any_zeroed_block_is_detected(fit, tmp_path, write):
    fit.save(tmp_path / "fit.nc")
    whole = (tmp_path / "fit.nc").read_bytes()
    for start in range(0, len(whole), 4096):
        damaged = whole[:start] + bytes(len(whole[start : start + 4096])) + whole[start + 4096 :]
        with refused("storage.damaged"):
            jagswrap.load(write("damaged.nc", damaged))


def test_format_1_draws_must_still_give_their_estimates(root, tmp_path):
    import h5py

    path = shutil.copy(root / "tests/saved/format-1-run.nc", tmp_path)
    with h5py.File(path, "r+") as file:
        file["posterior/rate"][0, 0] = 0
    with refused("storage.damaged"):
        jagswrap.load(path)
