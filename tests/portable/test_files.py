"""Paths, reserved names and open files. The tests that only Windows can fail run only there."""

import ctypes
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import pandas as pd
import pyreadstat
import pytest
from messages import refused

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.processes import command_line
from jagswrap.sampling.engines import installation

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="concerns Windows alone")


@pytest.fixture
def saved(root):
    return jagswrap.load(root / "tests/saved/format-2-duration.nc")


def test_a_folder_with_spaces_and_other_scripts(root, tmp_path):
    (folder := tmp_path / "Enquête 调查 & co").mkdir()
    records = pd.read_csv(root / "data/examples/partnerships.csv")
    pyreadstat.write_dta(records, tmp_path / "records.dta")
    source = (tmp_path / "records.dta").rename(folder / "données 表.dta")
    result = jagswrap.fit_survival(source, window="12 months", unit="months", bootstrap=20)
    result.report(folder / "résultat")
    assert jagswrap.load(folder / "résultat").to_dict() == result.to_dict()


def test_no_exported_folder_has_the_name_of_a_device(saved, tmp_path):
    findings = findings_of(saved)
    case, names = next(iter(findings.runs)), ["CON", "aux", "com1"]
    findings.runs = dict.fromkeys(names, findings.runs[case])
    findings.posteriors = dict.fromkeys(names, findings.posteriors[case])
    saved.export(tmp_path)
    assert (tmp_path / "fits.txt").read_text().split() == ["con-2", "aux-2", "com1-2"]


@windows_only
@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("nul.nc", "device-name"),
        ("CON/result.nc", "device-name"),
        ("12:30.nc", "sign-in-name"),
        ("why?/result.nc", "sign-in-name"),
    ],
)
def test_a_name_that_windows_cannot_have_is_refused(name, key, saved, tmp_path):
    with refused(f"storage.{key}"):
        saved.save(f"{tmp_path}/{name}")


@windows_only
def test_a_file_that_is_open_leaves_the_earlier_report_whole(saved, root, tmp_path):
    saved.report(tmp_path, html=False)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    other = jagswrap.load(root / "tests/saved/format-2-survival.nc")
    with (tmp_path / "result.nc").open("rb"), refused("storage.held-open"):
        other.report(tmp_path, html=False)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    other.report(tmp_path, html=False)
    assert jagswrap.load(tmp_path).to_dict() == other.to_dict()


@windows_only
def test_a_suggested_command_gives_its_words_back():
    words = ["jagswrap", "C:\\my data\\", "R&D.csv", "0,1", "it's"]
    split = ctypes.windll.shell32.CommandLineToArgvW
    split.restype, count = ctypes.POINTER(ctypes.c_wchar_p), ctypes.c_int()
    assert split(command_line(words), ctypes.byref(count))[: count.value] == words


@pytest.fixture
def registry(monkeypatch):
    """A stand-in for winreg. Its keys are nested dicts, under a hive and a view."""
    keys = {}

    def entry(key, name):
        if name not in key:
            raise FileNotFoundError(name)
        return key[name]

    def open_key(key, name, _, access):
        parent = keys.get((key, access - 1), {}) if isinstance(key, str) else key
        return nullcontext(entry(parent, name))

    winreg = SimpleNamespace(
        HKEY_CURRENT_USER="user",
        HKEY_LOCAL_MACHINE="machine",
        KEY_READ=1,
        KEY_WOW64_64KEY=64,
        KEY_WOW64_32KEY=32,
        OpenKey=open_key,
        QueryInfoKey=lambda key: (len(key), 0, 0),
        EnumKey=lambda key, index: list(key)[index],
        QueryValueEx=lambda key, name: (entry(key, name), 1),
    )
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    return keys


@pytest.fixture
def program_files(tmp_path, monkeypatch, registry):
    """Empty files, laid out as JAGS's Windows installer lays out the real ones."""
    for version in ("4.2.0", "4.10.1", "5.0.0"):
        (folder := tmp_path / "JAGS" / f"JAGS-{version}" / "x64" / "bin").mkdir(parents=True)
        (folder / "jags-terminal.exe").touch(0o755)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("ProgramW6432", str(tmp_path))
    monkeypatch.delenv("JAGS_HOME", raising=False)
    return tmp_path / "JAGS"


def test_the_newest_jags_4_is_found_where_the_installer_puts_it(program_files):
    program = installation.find_program()
    assert program == program_files / "JAGS-4.10.1/x64/bin/jags-terminal.exe"
    modules = installation.environment_for(program)["LTDL_LIBRARY_PATH"]
    assert modules == str(program_files / "JAGS-4.10.1/x64/modules")


@pytest.mark.parametrize("place", [("user", 64), ("machine", 32)])
def test_the_registry_leads_to_jags_in_any_folder(place, registry, program_files, tmp_path):
    moved = (program_files / "JAGS-4.10.1").rename(tmp_path / "my tools")
    registry[place] = {
        r"Software\JAGS": {
            "JAGS-4.12.0": {},
            "JAGS-4.11.0": {"InstallDir": str(tmp_path / "removed")},
            "JAGS-5.0.0": {"InstallDir": str(program_files / "JAGS-5.0.0")},
            "JAGS-4.10.1": {"InstallDir": str(moved)},
        }
    }
    assert installation.find_program() == moved / "x64/bin/jags-terminal.exe"


def test_jags_home_comes_before_the_path_and_that_before_the_installer(program_files, monkeypatch):
    monkeypatch.setenv("PATH", str(program_files / "JAGS-4.2.0/x64/bin"))
    assert "JAGS-4.2.0" in installation.find_program().parts
    monkeypatch.setenv("JAGS_HOME", f'"{program_files / "JAGS-5.0.0"}"')
    assert "JAGS-5.0.0" in installation.find_program().parts


@pytest.mark.wording
@pytest.mark.parametrize(("system", "advice"), [("win32", "JAGS-4.3.1.exe"), ("darwin", "brew")])
def test_each_system_is_told_what_to_install(system, advice, monkeypatch):
    monkeypatch.setattr(sys, "platform", system)
    monkeypatch.setattr(installation, "_usual_folders", list)
    monkeypatch.delenv("JAGS_HOME", raising=False)
    with pytest.raises(jagswrap.MissingToolError, match=advice):
        installation.find_program()
