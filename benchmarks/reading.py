"""simulated tables in ten formats, with random layouts and ordinary blemishes"""

import re
import tempfile
from collections import Counter

import numpy as np

import jagswrap
from benchmarks.measure import verdict
from benchmarks.printed_tables import FORMATS, format_of, write_seed
from benchmarks.printed_tables.truth import OUTCOME

SEEDS, LEAST_RIGHT = 2000, 0.9
RIGHT = ("right", "right with a caution")
SILENT = "wrong without a caution"
OUTCOMES = (*RIGHT, "refused", "wrong with a caution", SILENT)
DAYS = {"day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}


def score(seed, folder):
    """The outcome, and what was wrong."""
    path, truth = write_seed(seed, folder)
    try:
        reading = jagswrap.read_table(path, variable=truth.variable.search).to_dict()
    except jagswrap.InputError as error:
        return "refused", str(error).replace(str(path), path.name).splitlines()[0]
    except Exception as error:
        error.add_note(f"Seed {seed}")
        raise
    if fault := _fault(reading["tables"], truth):
        return "wrong with a caution" if reading["warnings"] else SILENT, fault
    return RIGHT[bool(reading["warnings"])], ""


def _fault(tables, truth):
    left, pairs = list(tables), []
    for name, counts, shares in zip(truth.names, truth.counts, truth.shares, strict=True):
        named = [one for one in left if len(truth.names) == 1 or _is_named(one, name)]
        if not named:
            return f"no group {name} in {[one['group'] for one in tables]}"
        left.remove(named[0])
        pairs.append((named[0], counts.sum(), shares))
    if len(left) == 1 and truth.names == ["No", "Yes"]:
        pairs.append((left.pop(), truth.counts.sum(), truth.counts.sum(0) / truth.counts.sum()))
    if left:
        return f"further groups {[one['group'] for one in left]}"
    return next(filter(None, (_group_fault(*pair, truth) for pair in pairs)), "")


def _is_named(table, name):
    return (table["group"] or "").replace(OUTCOME, "").strip(" ,:;/-–()") == name


def _group_fault(table, size, shares, truth):
    labels, spellings = [one["label"] for one in table["strata"]], truth.spellings()
    if len(labels) != len(spellings) or any(
        _bare(label) not in map(_bare, own) for label, own in zip(labels, spellings, strict=True)
    ):
        return f"categories {labels}"
    found = np.array([one["share"] for one in table["strata"]])
    if not np.allclose(found, shares, rtol=0, atol=0.0015):
        return f"proportions {found.round(3)}, not {shares.round(3)}"
    if abs((table["size"] or 0) - size) > 0.002 * size:
        return f"size {table['size']}, not {size}"
    if table["unit"] != truth.variable.unit:
        return f"unit {table['unit']}, not {truth.variable.unit}"
    if not np.isclose(_days(recall := table["printed"]["recall"]), _days(truth.variable.recall)):
        return f"recall {recall}, not {truth.variable.recall}"
    return ""


def _bare(label):
    """A label without its spaces, or a footnote mark that cannot pass for a digit."""
    label = re.sub(r"\s|[†ᵃ*¹²³]+$|\^\w+$|\[\d\]$", "", label)
    return re.sub("–|--", "-", label).replace(">=", "≥").replace("<=", "≤")


def _days(period):
    amount, unit = (period or "0 days").split()
    return float(amount) * DAYS[unit.removesuffix("s")]


def main(seeds=range(SEEDS)):
    tallies = {name: Counter() for name in FORMATS}
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            outcome, fault = score(seed, folder)
            tallies[format_of(seed)][outcome] += 1
            if fault:
                print(f"  seed {seed} ({format_of(seed)}), {outcome}: {fault}", flush=True)
    print("  benchmarks.printed_tables.write_seed(seed) writes a seed's file.")
    total = sum(tallies.values(), Counter())
    print(f"  {'':10}", *OUTCOMES, sep="  ")
    for name, tally in (tallies | {"all": total}).items():
        print(f"  {name:10}", *(f"{tally[one]:{len(one)}}" for one in OUTCOMES), sep="  ")
    right = sum(total[one] for one in RIGHT)
    print(f"  Of the {right:,} that are right, {total[RIGHT[1]]:,} had a caution.")
    verdict(SILENT, total[SILENT], most=0)
    verdict("right, %", 100 * right / total.total(), least=100 * LEAST_RIGHT)
