import numpy as np
import pandas as pd
import pytest
from messages import cautions, refused, said

import jagswrap
from jagswrap.analyses.replicate import burington
from jagswrap.methods.records.bootstrap import Bootstrap


@pytest.fixture(scope="module")
def records():
    """Simulated: exponential durations with mean 6 months, seen through a 12-month window."""
    random = np.random.default_rng(3)
    first = random.uniform(0, 100, 8000)
    last = first - random.exponential(6, 8000)
    frame = pd.DataFrame({"first_sex": first, "last_sex": np.maximum(last, 0), "ongoing": last < 0})
    return frame.assign(id=np.arange(8000) // 3).query("last_sex <= 12").reset_index(drop=True)


def fit(frame, **options):
    return jagswrap.fit_survival(frame, window="1y", unit="months", **{"bootstrap": 200} | options)


def row(result, case, quantity):
    return result.summary().set_index(["case", "quantity"]).loc[case, quantity]


def test_the_interval_has_the_width_that_theory_gives(records):
    mean = row(fit(records), "adjusted", "restricted_mean")
    error = 6 / np.sqrt((~records["ongoing"]).sum())
    assert abs(mean["estimate"] - 6) < 3 * error
    assert mean["upper"] - mean["lower"] == pytest.approx(3.92 * error, rel=0.25)


def test_copies_within_a_respondent_add_no_precision(records):
    once, twice = fit(records), fit(pd.concat([records, records]))
    pd.testing.assert_frame_equal(once.summary(), twice.summary())


def test_design_bootstrap_has_the_textbook_variance():
    strata, totals = np.repeat(np.arange(10), 2), np.random.default_rng(1).normal(size=20)
    multipliers = np.hstack(list(Bootstrap(4000, 1, strata).multipliers()))
    assert np.all(multipliers[::2] + multipliers[1::2] == 2)
    textbook = ((totals[::2] - totals[1::2]) ** 2).sum()
    assert (totals @ multipliers).var() == pytest.approx(textbook, rel=0.1)


def test_total_gives_the_weights_of_the_paper(records):
    total = 3 + records["id"] % 4
    frame = records.assign(total=total, own=total / records.groupby("id")["id"].transform("size"))
    pd.testing.assert_frame_equal(
        fit(frame, total="total").summary(), fit(frame, weight="own").summary()
    )


def test_small_risk_sets_separation_and_collinearity(records):
    assert "survival.few-at-risk" in cautions(fit(records[:12]))
    frame = records.assign(x=records["ongoing"] * 1, y=records["id"], z=records["id"] * 2)
    assert "survival.cox-separated" in cautions(fit(frame, cox="x", bootstrap=0))
    with refused("survival.cox-collinear", term="z"):
        fit(frame, cox="y,z")


def test_part_months_are_a_caution_where_they_move_the_mean(root):
    path, options = root / "data/examples/partnerships.csv", {"bootstrap": 0, "horizon": "5 years"}
    plain, whole = (fit(path, whole_months=choice, **options) for choice in (False, True))
    means = [
        one.summary().set_index(["case", "quantity"])["estimate"]["adjusted", "restricted_mean"]
        for one in (plain, whole)
    ]
    move = said(plain, "survival.part-months-matter").move
    assert move == pytest.approx(means[1] / means[0] - 1)
    assert "survival.part-months-matter" not in cautions(whole)


def test_partners_takes_the_duration_and_its_doubt(records, command, write):
    write("records.csv", records.to_csv(index=False))
    write("table.csv", "stratum,count\n0,20\n1-2,40\n3-5,30\n6+,10")
    options = ["--window", "1y", "--unit", "months", "--horizon", "10 months", "--bootstrap", 200]
    mean = command("survival", "records.csv", *options, "--json").rows[
        "adjusted", "restricted_mean"
    ]
    options = ["--duration-from", "results/survival-records", "--iterations", 1000, "--json"]
    done = command("partners", "table.csv", "--recall", "1y", *options)
    assert "partners.duration-is-bound" in cautions(done)
    draws = jagswrap.load("results/partners-table").posteriors["adjusted"]
    ends = np.quantile(draws["current"] / draws["rate"], [0.025, 0.975])
    assert ends == pytest.approx([mean["lower"], mean["upper"]], rel=0.01)


def test_the_seattle_design_recovers_a_known_truth():
    curves = burington.replicate(seed=1, samples=0, participants=12_000).tables["curves"]
    months = np.array([1, 2, 4, 8, 16])

    def at(case):
        own = curves[curves["case"] == case]
        return own["survival"].to_numpy()[np.searchsorted(own["time"], months, "right") - 1]

    truth, whole = burington.true_curve(months), at("baseline/all")
    assert abs(at("adjusted") - truth).max() < 0.03
    assert (at("unadjusted") - truth).min() > 0.08
    assert (at("baseline/random-1") > whole).all()
    plain, weighted = (abs(at(f"baseline/random-1{w}") - whole).max() for w in ("", "-weighted"))
    assert weighted < plain / 2


def test_the_replication_is_labelled_as_simulated(command, tmp_path):
    assert "simulated" in command("replicate", "survival", "--out", ".").stdout
    assert {path.stem for path in tmp_path.glob("*.pdf")} == {"figure-1", "figure-2", "figure-3"}
    assert jagswrap.load(tmp_path).settings["data"] == "simulated"
