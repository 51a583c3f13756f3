import random as plain_random

import numpy as np
import pytest
from analyses.concurrency.day_by_day import history
from messages import refused
from scipy import stats

import jagswrap
from jagswrap.analyses.concurrency.date_error import DateError
from jagswrap.analyses.concurrency.histories import Rates, last_three, simulate
from jagswrap.analyses.concurrency.measures import Partnerships

MONTH = 365.25 / 12


@pytest.mark.parametrize(
    ("rates", "active", "settled", "people"),
    # The first has chances so high that changes often share a day, as no continuous clock's do.
    [(Rates(0.5, 0.4, 0.3, 0.1, 0.5, 0.4), 6, 20, 20_000), (Rates(), 3000, 3000, 1000)],
)
def test_jumps_match_the_daily_rule(rates, active, settled, people):
    dice = plain_random.Random(1)
    looped = np.full((3, 3, people), -1.0)
    for person in range(people):
        for rank, spell in enumerate(history(rates, active, dice, settled)):
            looped[:, rank, person] = spell
    histories = simulate(rates, np.full(20_000, active), np.random.default_rng(1), settled)
    jumped = last_three(histories).latest_three()
    jumped[:2] = np.round(jumped[:2] * MONTH)
    for ours, theirs in zip(
        np.nan_to_num(jumped, nan=-1).reshape(9, -1), looped.reshape(9, -1), strict=True
    ):
        assert stats.ks_2samp(ours, theirs, method="asymp").pvalue > 0.001


def test_heaping_follows_table_a3():
    random = np.random.default_rng(1)
    expected = {3: [3], 5: [5, 7], 12: [14], 20: [21, MONTH], 100: [3 * MONTH]}
    expected |= {200: [7 * MONTH, 365.25], 400: [365.25], 520: [365.25, 18 * MONTH], 600: [730.5]}
    for days, reported in expected.items():
        assert np.unique(DateError().heaped(np.full(500, days), random)) == pytest.approx(reported)
    kept = (DateError().heaped(np.full(20_000, 6), random) == 6).mean()
    assert kept == pytest.approx(0.01 ** (3 / 8), abs=0.01)


def test_recall_error_has_the_papers_percentiles():
    random, error = np.random.default_rng(1), DateError(heaping=0)
    for days, years in {366: [0.5, 1.5], 3652: [8, 12], 7305: [18, 22], 365: [1, 1]}.items():
        recalled = error.recalled(np.full(50_000, days), random) / 365.25
        assert np.quantile(recalled, [0.05, 0.95]) == pytest.approx(years, abs=0.04)
    true = Partnerships(
        2000, np.arange(2000), np.full(2000, 62.0), np.full(2000, 60.0), np.arange(2000) % 2
    )
    seen = error.applied(true, true.kind == 0, random)
    assert (seen.first - seen.last)[1::2] == pytest.approx(2)
    assert 0 < (seen.first - seen.last)[::2].min() < 2 < (seen.first - seen.last)[::2].std()


def test_replication_and_own_rates(command, tmp_path):
    done = command("replicate", "concurrency", "--repeats", 20, "--json", "--out", ".")
    true, strict, inclusive = (
        done.rows[c, "any"]["estimate"] for c in ("true", "error/strict", "error/inclusive")
    )
    assert true < strict < inclusive
    assert len(list(tmp_path.glob("table-*.csv"))) == 6
    assert {path.stem for path in tmp_path.glob("*.pdf")} == {"figure-1", "figure-2"}
    serial = jagswrap.replicate("concurrency", repeats=2, rates="gain_1=0,gain_2=0").summary()
    assert serial.query("case == 'true' and quantity == 'any'")["estimate"].item() == 0
    with refused("replicate.rates-unknown"):
        jagswrap.replicate("concurrency", rates={"gain": 0.1})
