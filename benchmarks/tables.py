"""one table on two cores, report included (best of three runs), and the same as eight groups"""

import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import python, verdict

ROWS = ("0-2,38.3,27.5,49.1", "3-5,32.1,23.6,40.7", "6-10,20.2,13.2,27.1", "11+,9.4,4.4,14.4")
CALIBRATED = ("--method", "calibrated")
PARTNERS = ("partners", "--recall", "30d", "--duration", "4m")
COMMANDS = {
    "duration --stopped": ("duration", "--stopped", "45%"),
    "duration, calibrated": ("duration", *CALIBRATED),
    "partners": PARTNERS,
    "partners, calibrated": (*PARTNERS, *CALIBRATED),
}


def main():
    with tempfile.TemporaryDirectory() as folder:

        def run(groups, *arguments):
            path = Path(folder, "table.csv")
            rows = [f"g{group},{row}" for group in range(groups) for row in ROWS]
            path.write_text("\n".join(["group,stratum,percent,lower,upper", *rows]))
            program = ("-m", "jagswrap", *arguments, path, "--jobs", 2, "--out", folder)
            return min(python(*program)[0] for _ in range(3 if groups == 1 else 1))

        times = {}
        for name, command in COMMANDS.items():
            times[name] = run(1, *command)
            verdict(f"{name}, seconds", times[name], most=15)
            draws = pd.read_csv(Path(folder, "estimates.csv"))["ess"].min()
            verdict(f"{name}, effective draws", draws, least=4000)
        verdict("partners, time for 8 groups over 1", run(8, *PARTNERS) / times["partners"], most=8)
