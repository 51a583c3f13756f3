"""Files that users saved must open in every later release. Never rewrite those in saved/.

Their records are simulated, and their chains are far too short to mean anything.
"""

import json
import shutil

import h5py
import pytest
from examples import QUICK, RATES, RATES_DATA
from messages import refused

import jagswrap
from jagswrap.report import folder
from jagswrap.storage import netcdf

KINDS = {1: ("run", "duration", "calibrated", "survival", "concurrency")}
KINDS[2] = (*KINDS[1], "pool", "parameters")
KINDS[3] = ("calibrated", "pool")  # the kinds that hold a plain form, which is all that it adds
KINDS[4] = ("study",)  # which holds its steps
# With typed assumptions, and messages that have ids
KINDS[5] = ("calibrated", "study", "run", "whole-table", "follow-up")


@pytest.fixture
def saved(root):
    return root / "tests" / "saved"


@pytest.mark.parametrize(
    ("version", "kind"),
    [(version, kind) for version in range(1, netcdf.FORMAT_VERSION + 1) for kind in KINDS[version]],
)
def test_every_format_version_opens_whole(saved, version, kind):
    result = jagswrap.load(saved / f"format-{version}-{kind}.nc")
    expected = json.loads((saved / f"format-{version}.json").read_text())[kind]
    assert {key: result.to_dict()[key] for key in expected["json"]} == expected["json"]
    assert result.settings == expected["settings"]
    assert {name: list(table.shape) for name, table in result.tables.items()} == expected["tables"]
    sums = {
        f"{case} {name}": float(draws.sum())
        for case, posterior in result.posteriors.items()
        for name, draws in posterior.items()
    }
    assert sums == pytest.approx(expected["sums"], rel=1e-12)
    assert "<table" in result._repr_html_()
    assert kind in ("parameters", "whole-table") or result.plot().axes
    named = {(row["case"], row["quantity"]) for row in result.to_dict()["headline"]}
    assert named and named <= set(result.summary().set_index(["case", "quantity"]).index)


def test_older_settings_become_typed_assumptions(saved):
    older, newer = (jagswrap.load(saved / f"format-{n}-calibrated.nc")._findings for n in (3, 5))
    assert type(older.assumptions) is type(newer.assumptions)
    assert newer.assumptions.yearly_growth == pytest.approx(0.03)
    typed = type(newer.assumptions).of_settings(newer.settings)  # as format 4 would have held them
    assert typed == newer.assumptions


def test_a_format_1_fit_extends(saved):
    earlier = jagswrap.load(saved / "format-1-run.nc").posterior
    longer = jagswrap.sample(extend=saved / "format-1-run.nc", iterations=10).posterior
    assert longer.sizes["draw"] == earlier.sizes["draw"] + 10
    assert longer.isel(draw=slice(-10)).equals(earlier)


def test_newer_and_damaged_files_are_refused(saved, tmp_path):
    path = shutil.copy(saved / "format-1-run.nc", tmp_path / "result.nc")
    with h5py.File(path, "r+") as file:
        file.attrs["jagswrap_format"] = netcdf.FORMAT_VERSION + 1
    with refused("storage.newer-format"):
        jagswrap.load(path)
    path.write_bytes(path.read_bytes()[:3000])
    with refused("storage.damaged"):
        jagswrap.load(path)


def test_a_full_disk_leaves_the_earlier_report_whole(saved, tmp_path, monkeypatch):
    def contents():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    def fill_up(*_):
        raise OSError(28, "No space left on device")

    jagswrap.load(saved / "format-1-run.nc").report(tmp_path)
    before = contents()
    monkeypatch.setattr(folder, "write_csv", fill_up)
    with pytest.raises(jagswrap.InputError, match="No space left"):
        jagswrap.sample(RATES, RATES_DATA, "rate", **QUICK).report(tmp_path)
    assert contents() == before
