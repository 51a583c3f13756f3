import subprocess
import sys
from types import SimpleNamespace

from jagswrap.sampling import engine

PROGRAM = """
import sys
import numpy as np
from jagswrap.sampling import diagnostics
{load}
draws = np.random.default_rng(1).gamma(2, size=(2, 500))
print(diagnostics.describe(draws))
print("scipy.stats" in sys.modules)
print(diagnostics.describe(draws, "median"), diagnostics.bound_errors(draws))
"""


def test_arviz_gives_the_same_numbers_when_loaded_lightly():
    usual, light = (
        subprocess.check_output([sys.executable, "-c", PROGRAM.format(load=load)], text=True)
        for load in ("", "diagnostics.load_arviz_lightly()")
    )
    assert "True" in usual
    assert light == usual.replace("True", "False")


def test_pieces_outgrow_a_fixed_cost(monkeypatch):
    clock, sizes = [0.0], []
    monkeypatch.setattr(engine, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    for size in engine._chunks(1000):
        clock[0] += 0.4 + 0.02 * size
        sizes.append(size)
    assert sum(sizes) == 1000
    assert len(sizes) < 10
