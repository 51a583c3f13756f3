import importlib
import sys
import warnings

from benchmarks.measure import MISSED

NAMES = (
    "paper",
    "commands",
    "program",
    "page",
    "speedup",
    "overhead",
    "tables",
    "pdf",
    "reading",
    "study",
    "survival",
    "concurrency",
    "dhs",
    "whole_months",
    "real_populations",
    "follow_up",
    "round_trip",
    "pool",
    "pool_coverage",
)

warnings.simplefilter("ignore", UserWarning)
for name in sys.argv[1:] or NAMES:
    if name not in NAMES:
        sys.exit(f"No benchmark {name}. There are {', '.join(NAMES)}.")
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {module.__doc__}", flush=True)
    module.main()
sys.exit(f"\nMissed: {'; '.join(MISSED)}" if MISSED else 0)
