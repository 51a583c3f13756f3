"""commands on two cores, against JAGS's own time and the last release (best of RUNS, default 3)"""

import os
import subprocess
import tarfile
import tempfile
from pathlib import Path

import jagswrap
from benchmarks.measure import python, verdict

RELEASE, CORES, ROOT = "18df6c8", 2, Path(__file__).resolve().parent.parent
RUNS = int(os.environ.get("RUNS", 3))
TABLE = ("duration", ROOT / "data" / "examples" / "years.csv")
# Each with the most that it may take, as a multiple of that release's time
COMMANDS = {
    "replicate": (("replicate",), 1.2),
    "duration": (TABLE, 1.4),
    "duration, calibrated": ((*TABLE, "--method", "calibrated"), 1.4),
}
ONE_CHAIN = (*TABLE, "--stage", "interruption", "--stopped", "45%", "--chains", 1)
AS_WRITTEN = ("--form", "respondents", "--engine", "rjags", "--iterations", 10_000)
# Runs the command from the given source, and notes the seconds that JAGS took in all of its fits.
PROGRAM = """
import pathlib, sys
source, note = sys.argv.pop(1), pathlib.Path(sys.argv.pop(1))
sys.path.insert(0, source)
import jagswrap.cli
from jagswrap.sampling.runner import Sampler
run = Sampler.run
def timed(self, jobs):
    fits = run(self, jobs)
    note.write_text(str(sum(fit.run.seconds for fit in fits.values())))
    return fits
Sampler.run = timed
jagswrap.cli.console()
"""


def timed(source, folder, *arguments):
    """The command's seconds, JAGS's own, and the first estimate's effective draws."""
    with tempfile.TemporaryDirectory() as out:
        note = folder / "seconds"
        seconds = python("-c", PROGRAM, source, note, *arguments, "--jobs", CORES, "--out", out)[0]
        return seconds, float(note.read_text()), jagswrap.load(out).summary()["ess"].iloc[0]


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "archive", "-o", folder / "old.tar", RELEASE], cwd=ROOT, check=True)
        with tarfile.open(folder / "old.tar") as archive:
            archive.extractall(folder, filter="data")
        python("-m", "compileall", "-q", folder / "jagswrap", ROOT / "jagswrap")
        for title, (arguments, most) in COMMANDS.items():
            pairs = [
                [timed(source, folder, *arguments) for source in (folder, ROOT)]
                for _ in range(RUNS)
            ]
            (before, *_), (now, in_jags, _) = map(min, zip(*pairs, strict=True))
            print(
                f"  {title}: {before:.1f} s, now {now:.1f} s; the limit is {in_jags / CORES:.1f} s"
            )
            verdict("times as long as the last release", now / before, most=most)
        slow, _, few = timed(ROOT, folder, *ONE_CHAIN, *AS_WRITTEN)
        print(f"  one chain, as written: {few:.0f} effective draws in {slow:.0f} s")
        fast, in_jags, many = min(timed(ROOT, folder, *ONE_CHAIN) for _ in range(RUNS))
        print(
            f"  one chain: {many:,.0f} effective draws in {fast:.1f} s; the limit is "
            f"{in_jags:.1f} s"
        )
        verdict(
            "effective draws a second, times the baseline's", many / fast / (few / slow), least=1000
        )
