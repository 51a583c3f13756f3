"""Fitting the rates of Morris & O'Gorman's simulation."""

import re
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from messages import refused

import jagswrap
from jagswrap.analyses.concurrency.histories import Rates
from jagswrap.analyses.replicate import tuning
from jagswrap.analyses.replicate.morris_ogorman import published_values


def test_known_rates_are_recovered():
    truth, random = Rates(3e-3, 6e-4, 1.4e-4, 1.8e-4, 8e-4, 0.3), np.random.default_rng(1)
    names = list(published_values().query("case == 'true'")["quantity"])
    targets = dict(zip(names, tuning.outputs(truth, names, 50, random).mean(axis=1), strict=True))
    fitted = tuning.fit_rates(targets, random, rounds=(3, 3, 8, 8))
    # Every rate starts at least 34% from its truth. The outputs say least about these two.
    slack = {"gain_0": 0.25, "gain_2": 0.25}
    for name, rate in asdict(truth).items():
        assert getattr(fitted, name) == pytest.approx(rate, rel=slack.get(name, 0.1)), name


def test_a_tuned_run_is_labelled_everywhere(command, tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "ROUNDS", (2,))
    arguments = ("replicate", "concurrency", "--repeats", 2, "--out", "out")
    done = command(*arguments, "--tune", "--json")
    assert re.search("Fitting the rates: .*100%", done.stderr)
    assert done.json["messages"][0]["id"] == "replicate.fitted"
    result = jagswrap.load(tmp_path / "out")
    assert result.settings["tune"] is True
    rates = pd.read_csv(tmp_path / "out" / "tuned-rates.csv", index_col="rate")
    assert rates.loc["spousal", "published"] == 0.4249
    assert rates["fitted"].to_dict() == pytest.approx({n: result.settings[n] for n in rates.index})
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "fitted, not reproduced" in report and "Reproduced" not in report
    assert "no published parameter is changed" not in report

    assert "fitted" not in command(*arguments, "--no-report").stdout.lower()
    assert not (tmp_path / "out" / "tuned-rates.csv").exists()


@pytest.mark.parametrize(
    ("name", "more", "id"),
    [
        ("concurrency", {"rates": "gain_1=0.0005"}, "replicate.tune-and-rates"),
        ("survival", {}, "replicate.tune-elsewhere"),
        ("duration", {}, "replicate.tune-elsewhere"),
    ],
)
def test_tune_is_refused_where_it_has_no_meaning(name, more, id):
    with refused(id):
        jagswrap.replicate(name, tune=True, **more)
