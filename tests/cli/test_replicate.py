import subprocess
import sys


def test_json_names_every_case_and_a_short_run_fails_the_check(command):
    done = command("replicate", "--iterations", 20, "--adapt", 0, "--json", status=1)
    partners = {
        (f"{kind}/{assumption}", quantity)
        for kind in ("new", "regular", "nonpaying")
        for assumption in ("short", "long", "adjusted")
        for quantity in ("rate", "current")
    }
    stages = {(stage, "duration") for stage in ("sampling", "censoring", "interruption")}
    assert set(done.rows) == stages | partners
    assert "not within" in done.stderr
    assert "Sampling: 100%" in done.stderr
    assert "\x1b" not in done.stderr


def test_bad_options_exit_2_and_write_nothing(command, tmp_path):
    assert "name must be one of" in command("replicate", "nonsense", status=2).stderr
    assert "chains must be" in command("replicate", "--chains", 0, status=2).stderr
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "file").write_text("mine")
    assert "Cannot write" in command("replicate", "--out", "file", status=2).stderr


def test_help_loads_no_heavy_library():
    code = "import sys, jagswrap.cli; print({'numpy', 'pandas', 'pyjags'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
