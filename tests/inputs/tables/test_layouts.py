import re

import numpy as np
import pytest

from benchmarks.printed_tables import format_of
from benchmarks.reading import LEAST_RIGHT, RIGHT, SILENT, score
from jagswrap import InputError
from jagswrap.inputs.tables.reader import read_evidence


@pytest.fixture(scope="module")
def scores(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seeds")
    seeds = [seed for seed in range(300) if format_of(seed) != "PDF" or seed < 60]
    return {seed: score(seed, folder) for seed in seeds}


def test_no_random_table_is_wrong_without_a_caution(scores):
    assert not {seed: fault for seed, (outcome, fault) in scores.items() if outcome == SILENT}


def test_most_random_tables_are_right(scores):
    others = {seed: one for seed, one in scores.items() if one[0] not in RIGHT}
    assert 1 - len(others) / len(scores) >= LEAST_RIGHT, others


def test_damaged_tables_give_no_traceback(cases, write):
    random, refused = np.random.default_rng(1), 0
    paths = sorted([*cases.glob("tables/*"), *cases.glob("layouts/*")])
    paths = [path for path in paths if path.suffix != ".docx"]
    for path in paths * 15:
        pieces = re.split(r"([\s,;|])", path.read_text(encoding="utf-8"))
        for at in random.integers(len(pieces), size=random.integers(1, 5)):
            pieces[at] = random.choice(["", "\n", "0", "-", "n", "Total", "(", "%", *pieces])
        try:
            read_evidence(write("table.txt", "".join(pieces)))
        except InputError:
            refused += 1
    assert 0 < refused < len(paths) * 15
