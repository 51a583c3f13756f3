import numpy as np
import pandas as pd
import pytest
from messages import ids, refused

import jagswrap

OPTIONS = {
    "recall": "1 month",
    "duration": "1 month",
    "chains": 2,
    "iterations": 1000,
    "adapt": 300,
}
NAMES = ["class_1_rate", "class_2_rate", "class_3_rate"]


def fitted(counts, **options):
    tally = np.histogram(counts, [0, 1, 2, 3, 5, 8, 12, 20, np.inf])[0]
    labels = ["0", "1", "2", "3-4", "5-7", "8-11", "12-19", "20+"]
    table = pd.DataFrame({"partners": labels, "n": tally})
    result = jagswrap.fit_partners(table, classes="80,15,5", **OPTIONS | options)
    return result, result.summary().query("case == 'adjusted'").set_index("quantity")["estimate"]


def by_rank(values):
    return [
        part.mean() for part in np.split(np.sort(values), len(values) * np.array([16, 19]) // 20)
    ]


@pytest.mark.parametrize(
    "draw", [lambda r, n: r.gamma(0.7, 2, n), lambda r, n: r.lognormal(0, 0.9, n)]
)
def test_classes_have_the_mean_of_their_peoples_rates(draw):
    random = np.random.default_rng(1)
    rates = draw(random, 20_000)
    result, found = fitted(random.poisson(2 * rates), method="calibrated")
    assert found[NAMES].tolist() == pytest.approx(by_rank(rates), rel=0.05)
    draws = result.posteriors["adjusted"]
    whole = sum(size * draws[name] for size, name in zip((0.8, 0.15, 0.05), NAMES, strict=True))
    assert np.allclose(whole, draws["rate"])
    given = jagswrap.parameters(partners=result, target="compartments").summary()
    given = given.set_index("quantity")["estimate"]
    assert given["class_3_partner_change_rate"] == pytest.approx(12 * found["class_3_rate"])
    assert given["class_3_share"] == 0.05


@pytest.mark.parametrize(
    "tail", [lambda r, n: r.negative_binomial(1, 0.25, n), lambda r, n: r.lognormal(0.5, 1, n) // 1]
)
def test_counts_with_a_spike_at_one_are_ranked_as_they_are(tail):
    random = np.random.default_rng(1)
    kind = random.choice(3, 20_000, p=[0.15, 0.6, 0.25])
    counts = np.where(kind < 2, kind, 2 + tail(random, len(kind)))
    result, found = fitted(counts, method="calibrated")
    assert found[NAMES].tolist() == pytest.approx(by_rank(counts / 2), rel=0.05)
    assert "partners.classes-by-counts" in ids(result)


def test_the_papers_method_uses_its_gamma_rates():
    random = np.random.default_rng(1)
    result, found = fitted(random.poisson(random.gamma(2, 2, 500)))
    draws = result.posteriors["adjusted"].isel(chain=0, draw=7)
    shape = float(draws["gamma_shape"])
    rates = random.gamma(shape, float(draws["rate"]) / shape, 400_000)
    assert [float(draws[name]) for name in NAMES] == pytest.approx(by_rank(rates), rel=0.01)
    assert found[NAMES].is_monotonic_increasing


@pytest.mark.parametrize(
    ("classes", "fault"),
    [("80,15", "sum"), ("100", "unreadable"), ("a,b", "unreadable"), ("100,0", "limits")],
)
def test_wrong_classes_are_refused(classes, fault):
    with refused(f"partners.classes-{fault}"):
        jagswrap.fit_partners({"0": 5, "1": 9, "2+": 4}, classes=classes, **OPTIONS)


def test_a_mean_alone_gives_no_classes():
    with refused("partners.classes-need-spread"):
        jagswrap.fit_partners(mean=3, n=200, method="calibrated", classes=[0.9, 0.1], **OPTIONS)
