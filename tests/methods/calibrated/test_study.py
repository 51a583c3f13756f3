import dataclasses

import numpy as np
import pytest

from benchmarks.calibration import study
from benchmarks.calibration.scenarios import SCENARIOS
from benchmarks.calibration.verdicts import as_markdown, summarise

BY_NAME = {scenario.name: scenario for scenario in SCENARIOS}


@pytest.mark.long
@pytest.mark.parametrize("name", ["gamma", "70% with a steady partner"])
def test_a_seeded_slice(name, tmp_path):
    scenario = dataclasses.replace(BY_NAME[name], sizes=(3000,))
    table = summarise(study.run_study([scenario], 20, tmp_path))
    ours, paper = (table.set_index("method").loc[method] for method in ("calibrated", "paper"))
    assert ours["coverage"] >= 0.8  # 16 of 20; a true 95% falls short once in 400
    assert abs(ours["bias"]) < 0.05
    assert ours["width"] < paper["width"] / 2
    assert f"| {name} | 3,000 |" in as_markdown(table)


def test_it_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(study, "BATCH", 1)
    scenario = dataclasses.replace(BY_NAME["gamma rates, clustered"], sizes=(100,))
    first, ran, run_batch = study.run_study([scenario], 1, tmp_path), [], study.run_batch
    monkeypatch.setattr(study, "run_batch", lambda *a: ran.append(a[2]) or run_batch(*a))
    assert study.run_study([scenario], 2, tmp_path)[:2].equals(first)
    assert ran == [range(1, 2)]


def test_the_simulated_truths_are_what_they_claim():
    random = np.random.default_rng(1)
    for name in (name for name, own in BY_NAME.items() if own.population.command == "duration"):
        assert BY_NAME[name].population.stay(random, 400_000).mean() == pytest.approx(5, rel=0.01)
    people = BY_NAME["70% with a steady partner"].population
    expected = people.truth * (12 + people.mean_months)
    assert people.answers(random, 100_000).mean() == pytest.approx(expected, rel=0.01)
