import subprocess
import sys

from messages import cautions, said

from jagswrap.core.names import option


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
    assert "replicate.disagrees" in cautions(done)
    assert all(one.text() in done.stderr for one in done.said if one.is_caution)
    assert "Sampling: 0% 25% 50% 75% 100%\n" in done.stderr
    assert "\x1b" not in done.stderr


def test_bad_options_exit_2_and_write_nothing(command, tmp_path):
    assert said(command("replicate", "nonsense", status=2), "core.not-a-choice").name == "name"
    assert (
        said(command("replicate", "--chains", 0, status=2), "core.not-whole").name == option.chains
    )
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "file").write_text("mine")
    assert command("replicate", "--out", "file", status=2).error.id == "storage.unwritable"


def test_help_loads_no_heavy_library():
    code = "import sys, jagswrap.cli; print({'numpy', 'pandas', 'pyjags'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
