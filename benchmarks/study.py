"""a study of forty steps, against the sample study's four"""

import tempfile
import tomllib
from pathlib import Path

import jagswrap
from benchmarks.measure import python, verdict


def repeated(steps, times):
    """Each copy has its own seed, or it would be recognised as fitted already."""
    lines = []
    for copy in range(times):
        for kind, name, keys in steps:
            lines += [f"[{kind}.{name}-{copy}]", f"seed = {copy + 1}"]
            lines += [f'{key} = "{value}"' for key, value in keys.items()]
    return "\n".join([*lines, "[parameters]", 'target = "compartments"'])


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        jagswrap.examples(folder)
        written = tomllib.loads((folder / "study.toml").read_text(encoding="utf-8"))
        steps = [
            (kind, *step) for kind in ("duration", "partners") for step in written[kind].items()
        ]
        sample = ("-m", "jagswrap", "study", folder / "study.toml")
        four = min(python(*sample, "--out", folder / f"out-{run}")[0] for run in range(2))
        (folder / "forty.toml").write_text(repeated(steps, 10))
        forty = python("-m", "jagswrap", "study", folder / "forty.toml")[0]
        verdict("time for 40 steps over 4", forty / four, most=11)
