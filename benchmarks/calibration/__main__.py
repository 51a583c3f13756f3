import argparse
import sys
from pathlib import Path

from benchmarks.calibration.scenarios import SCENARIOS
from benchmarks.calibration.study import run_study
from benchmarks.calibration.verdicts import as_markdown, summarise
from jagswrap import JagswrapError
from jagswrap.sampling.workers.futures import cluster_at

parser = argparse.ArgumentParser(prog="python -m benchmarks.calibration")
parser.add_argument("--out", type=Path, default=Path("results/calibration"))
parser.add_argument("--replicates", type=int, default=200, help="surveys in each cell")
parser.add_argument("--scheduler", help="address of a Dask scheduler")
parser.add_argument(
    "--only", default="", help="the cells of one command, or those whose label has this text"
)
options = parser.parse_args()
if options.replicates < 2:
    parser.error("--replicates must be at least 2")
chosen = [
    own for own in SCENARIOS if options.only == own.population.command or options.only in own.name
]
if not chosen:
    parser.error(f"no command or label matches {options.only}")
try:
    with cluster_at(options.scheduler) as client:
        table = summarise(run_study(chosen, options.replicates, options.out, client))
except KeyboardInterrupt:
    sys.exit("Interrupted. Run it again to resume.")
except JagswrapError as error:
    sys.exit(f"Error: {error}")
table.to_csv(options.out / "calibration.csv", index=False)
print(f"Percentages of the truth, with Monte Carlo errors. Simulated.\n{as_markdown(table)}")
sys.exit(int((table["verdict"] == "MISSED").any()))
