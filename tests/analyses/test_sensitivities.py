"""Each sensitivity, against the refit that it stands for."""

import pandas as pd
import pytest

import jagswrap
from jagswrap.api.result import findings_of
from jagswrap.core.names import PLAIN
from jagswrap.report.contents import sensitivities

pytestmark = pytest.mark.filterwarnings("ignore::jagswrap.JagswrapWarning")

YEARS = {"0-2 years": 126, "3-5 years": 105, "6-10 years": 66, "11+ years": 31}
FIT = {"method": "calibrated", "chains": 2, "iterations": 3000}
QUANTITIES = {
    "exit rate": "matched_exit_rate",
    "mean duration": "duration",
    "time over all spells": "career",
    "rate of new partners": "rate",
    "current partners": "current",
}


def stated(result, words, group=None):
    rows = sensitivities(findings_of(result), "", PLAIN, group)
    rows = rows[rows["assumption"].str.contains(words)]
    assert len(rows)
    return dict(zip(rows["quantity"].map(QUANTITIES), rows["change"], strict=True))


def moved(result, refit, case, quantities):
    before, after = (
        one.summary()
        .query("case == @case", local_dict={"case": case})
        .set_index("quantity")["estimate"]
        for one in (result, refit)
    )
    return {name: after[name] / before[name] - 1 for name in quantities}


@pytest.mark.wording
@pytest.mark.parametrize(
    ("edges", "other", "words"),
    [(None, "rounded", "nearest"), ("unknown", "completed", "completed")],
)
def test_another_reading_of_the_boundaries(edges, other, words):
    result, refit = (jagswrap.fit_duration(YEARS, edges=one, **FIT) for one in (edges, other))
    changes = stated(result, words)
    assert changes == pytest.approx(moved(result, refit, "combined", changes), abs=0.03)


@pytest.mark.long
def test_the_gap_where_the_readings_are_mixed():
    options = FIT | {"stopped": "45%", "edges": "unknown"}
    result = jagswrap.fit_duration(YEARS, **options)
    for gap in result.tables["gaps"]["gap"].iloc[[0, -1]]:
        refit = jagswrap.fit_duration(YEARS, gap=f"{gap:.3f} years", **options)
        changes = stated(result, f"is {gap:.2g} years")
        assert changes == pytest.approx(moved(result, refit, "combined", changes), abs=0.04)


def test_the_gaps_lie_on_both_sides_of_the_answer():
    result = jagswrap.fit_duration(
        YEARS, **FIT | {"stopped": "45%", "edges": "unknown", "iterations": 300}
    )
    rows = sensitivities(findings_of(result), "", PLAIN).query("assumption.str.contains('gap')")
    careers = rows.query("quantity == 'time over all spells'")["change"]
    assert careers.min() < 0 < careers.max()


@pytest.mark.wording
def test_a_models_parameter_moves_as_it_does_in_a_refit():
    """STIsim takes the lognormal fit alone, and deaths are not part of what moves."""
    fits = [jagswrap.fit_duration(YEARS, edges=one, **FIT) for one in (None, "paper")]
    for options, name, quantity in [
        ({"target": "stisim"}, "dur_sw.mean", "mean duration"),
        ({"target": "compartments", "mortality": "5%"}, "net_exit_rate", "exit rate"),
    ]:
        first, refit = (jagswrap.parameters(stay=one, **options).tables for one in fits)
        changes = first["sensitivities"].query("assumption.str.contains('rounded up')")
        before, after = (
            one["parameters"].set_index("parameter")["value"] for one in (first, refit)
        )
        change = changes.set_index("quantity").loc[quantity, "change"]
        assert change == pytest.approx(after[name] / before[name] - 1, abs=0.03)


def test_each_groups_own_partnership_duration(root):
    records = pd.read_csv(root / "data/examples/partnerships.csv")
    lengths = jagswrap.fit_survival(records, window="12m", unit="months", by="kind", bootstrap=100)
    table = {"Partners": ["0", "1", "2+"], "casual n": [150, 90, 60], "stable n": [90, 180, 30]}
    result = jagswrap.fit_partners(table, recall="12 months", duration_from=lengths, **FIT)
    means = lengths.summary().query("quantity == 'restricted_mean'").set_index("case")["estimate"]
    for group in ("casual", "stable"):
        months = means[f"{group}/adjusted"]
        as_is, halved = (
            jagswrap.fit_partners(table, group=group, recall="1y", duration=f"{one:.3f}m", **FIT)
            for one in (months, months / 2)
        )
        changes = stated(result, "half", group)
        assert changes == pytest.approx(
            moved(as_is, halved, f"{group}/adjusted", changes), abs=0.02
        )


def test_a_pools_assumptions_against_exponential_durations(root):
    pooled = jagswrap.pool(root / "data/examples/surveys.csv", family="exponential", chains=2)
    mean = pooled.summary().query("case == 'pooled' and quantity == 'duration'")["estimate"].item()
    for words, growth in {"grow by": 0.03, "fall by": -0.03}.items():
        exact = 1 / (1 - growth * mean) - 1  # current durations have the rate of exit plus growth
        assert stated(pooled, words) == pytest.approx({"duration": exact}, abs=0.005)
    survey = FIT | {"mean": f"{mean:.3f}", "n": 20_000, "iterations": 500}
    result, refit = (jagswrap.fit_duration(**survey, eligible=one) for one in (None, "1 year"))
    expected = moved(result, refit, "exponential", ["duration"])
    assert stated(pooled, "left within") == pytest.approx(expected, abs=0.01)
