"""commands on two cores, side by side with the last release (best of RUNS, default 3)"""

import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

from benchmarks.measure import python, verdict

RELEASE, CORES, ROOT = "d4b3173", 2, Path(__file__).resolve().parent.parent
RUNS = int(os.environ.get("RUNS", 3))
EXAMPLES, CALIBRATED = Path("data", "examples"), ("--method", "calibrated")
CLIENTS = (EXAMPLES / "clients.csv", "--recall", "30 days", "--duration", "4 months")
# Each with the most that it may take, as a multiple of that release's time, and the most megabytes
COMMANDS = {
    "the sample study": (("study", EXAMPLES / "study.toml"), 1.2, 10),
    "duration, calibrated": (("duration", EXAMPLES / "years.csv", *CALIBRATED), 1, 15),
    "partners, calibrated": (("partners", *CLIENTS, *CALIBRATED), 1, 15),
    "replicate": (("replicate",), 1, None),
}
PROGRAM = """
import sys
sys.path.insert(0, sys.argv.pop(1))
import jagswrap.cli
jagswrap.cli.console()
"""


def timed(source, *arguments):
    """Seconds, CPU seconds with the workers', and megabytes. A new folder holds no cached step."""
    # Each release has its own sample files, as an earlier one may not know a later key.
    arguments = [source / one if isinstance(one, Path) else one for one in arguments]
    with tempfile.TemporaryDirectory() as out:
        before = os.times()
        seconds = python("-c", PROGRAM, source, *arguments, "--jobs", CORES, "--out", out)[0]
        after = os.times()
        size = sum(path.stat().st_size for path in Path(out).rglob("*") if path.is_file())
    return seconds, sum(after[2:4]) - sum(before[2:4]), size / 1e6


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "archive", "-o", folder / "old.tar", RELEASE], cwd=ROOT, check=True)
        with tarfile.open(folder / "old.tar") as archive:
            archive.extractall(folder, filter="data")
        python("-m", "compileall", "-q", folder / "jagswrap", ROOT / "jagswrap")
        for title, (arguments, most, most_megabytes) in COMMANDS.items():
            pairs = [[timed(source, *arguments) for source in (folder, ROOT)] for _ in range(RUNS)]
            before, now = map(min, zip(*pairs, strict=True))
            shown = ("{:.1f} s, {:.1f} CPU s, {:.1f} MB".format(*one) for one in (before, now))
            print(f"  {title}: {'; now '.join(shown)}")
            verdict(f"{title}, times as long as {RELEASE}", now[0] / before[0], most=most)
            if most_megabytes:
                verdict(f"{title}, megabytes", now[2], most=most_megabytes)
