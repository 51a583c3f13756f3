"""a study of forty steps against four, a rerun against a first run, and a model's whole table"""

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


def whole_table(folder):
    """The second sample study, against its one JAGS step."""
    written = tomllib.loads((folder / "eswatini.toml").read_text(encoding="utf-8"))
    steps = [("duration", *step) for step in written["duration"].items()]
    (folder / "alone.toml").write_text(repeated(steps, 1))
    times = {"eswatini.toml": [], "alone.toml": []}
    for name in [*times] * 3:
        times[name].append(python("-m", "jagswrap", "study", folder / name)[0])
    whole, alone = map(min, times.values())
    verdict("time for the whole table over its JAGS step", whole / alone, most=1.3)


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
        again = min(python(*sample, "--out", folder / f"out-{run}")[0] for run in range(2))
        verdict("time for a rerun over a first run", again / four, most=0.25)
        whole_table(folder)
        (folder / "forty.toml").write_text(repeated(steps, 10))
        forty = python("-m", "jagswrap", "study", folder / "forty.toml")[0]
        verdict("time for 40 steps over 4", forty / four, most=11)
