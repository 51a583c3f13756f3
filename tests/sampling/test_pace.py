import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from jagswrap.sampling import diagnostics, engine

PROGRAM = """
import sys
import numpy as np
from jagswrap.sampling import diagnostics
{load}
draws = np.random.default_rng(1).gamma(2, size=(2, 500))
print(diagnostics.describe(draws))
print(diagnostics.describe(draws, "median"), diagnostics.bound_errors(draws))
print("scipy.stats" in sys.modules, "numpy.testing._private" in sys.modules)
print(np.testing.assert_equal(1, 1), diagnostics.arviz().mcse(draws, method="median"))
"""


def test_arviz_gives_the_same_numbers_when_loaded_lightly():
    usual, light = (
        subprocess.check_output([sys.executable, "-c", PROGRAM.format(load=load)], text=True)
        for load in ("", "diagnostics.load_arviz_lightly()")
    )
    assert "True" in usual
    assert light == usual.replace("True", "False")


@pytest.mark.parametrize("digits", [0, 9])
def test_the_shortcuts_give_arviz_s_own_diagnostics(digits):
    noise = np.random.default_rng(2).gamma(2, size=(3, 403))
    draws = (noise[:, 2:] + noise[:, 1:-1] + noise[:, :-2]).round(digits)
    ours, arviz = diagnostics.describe(draws), diagnostics.arviz()
    assert ours["ess"] == pytest.approx(arviz.ess(draws, method="bulk"))
    assert ours["ess_tail"] == pytest.approx(arviz.ess(draws, method="tail", prob=(0.05, 0.95)))
    assert ours["rhat"] == pytest.approx(arviz.rhat(draws, method="rank"))
    errors = [diagnostics.describe(draws, "median")["mcse"], *diagnostics.bound_errors(draws)]
    assert errors == pytest.approx(
        [float(arviz.mcse(draws, method="quantile", prob=at)) for at in (0.5, 0.025, 0.975)]
    )


def test_pieces_outgrow_a_fixed_cost(monkeypatch):
    clock, sizes = [0.0], []
    monkeypatch.setattr(engine, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    for size in engine._chunks(1000):
        clock[0] += 0.4 + 0.02 * size
        sizes.append(size)
    assert sum(sizes) == 1000
    assert len(sizes) < 10
