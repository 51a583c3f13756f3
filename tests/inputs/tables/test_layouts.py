import re

import numpy as np
import pytest
from inputs.tables.printing import printed
from messages import ids

from jagswrap import InputError
from jagswrap.inputs.tables.partition import count_partition
from jagswrap.inputs.tables.reader import read_evidence


def is_right(path, truth):
    """False if refused. A wrong reading fails."""
    try:
        reading = read_evidence(path, variable=truth.variable[:9], to_fit=True)
    except InputError:
        return False
    if "tables.group-unread" in ids(reading):
        return False
    assert len(reading.evidence) == len(truth.groups)
    for evidence, (name, shares, size) in zip(reading.evidence, truth.groups, strict=True):
        assert evidence.group == name or len(truth.groups) == 1
        assert evidence.unit == truth.unit
        assert evidence.size == pytest.approx(size, rel=0.002)
        assert evidence.table.rescaled().shares == pytest.approx(shares, abs=0.0015)
        assert count_partition(evidence.table).edges.tolist() == truth.tops
    return True


def test_random_layouts_are_right_or_refused(write):
    right = []
    for seed in range(400):
        text, truth = printed(np.random.default_rng(seed))
        try:
            right.append(is_right(write("table.txt", text), truth))
        except AssertionError as error:
            error.add_note(text)
            raise
    assert np.mean(right) >= 0.95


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
