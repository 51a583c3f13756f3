"""the sample study against its four single commands, and forty steps against four"""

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

        def single(kind, keys):
            flags = [f"--{key}={value}" for key, value in keys.items() if key != "table"]
            command = (kind, folder / keys["table"], "--method", "calibrated", *flags)
            return min(python("-m", "jagswrap", *command)[0] for _ in range(2))

        singles = sum(single(kind, keys) for kind, _, keys in steps)
        sample = ("-m", "jagswrap", "study", folder / "study.toml")
        four = min(python(*sample, "--out", folder / f"out-{run}")[0] for run in range(2))
        print(f"  the four commands take {singles:.1f} s, and the study {four:.1f} s")
        verdict("the study's time over theirs", four / singles, most=0.4)
        size = sum(path.stat().st_size for path in (folder / "out-0").rglob("*"))
        verdict("its folder, megabytes", size / 1e6, most=10)
        (folder / "forty.toml").write_text(repeated(steps, 10))
        forty = python("-m", "jagswrap", "study", folder / "forty.toml")[0]
        verdict("time for 40 steps over 4", forty / four, most=11)
