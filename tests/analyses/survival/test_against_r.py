import numpy as np
import pandas as pd
import pytest
import r_survival

import jagswrap


def compare(frame, weight):
    """`frame` holds usable rows, in century months. Its spells are worked out here afresh."""
    result = jagswrap.fit_survival(
        frame, window="12 months", unit="months", weight=weight, bootstrap=0,
        by="sex", cox="sex,age", cox_strata="layer",
    )  # fmt: skip
    exit = frame["last_sex"] - frame["first_sex"]
    entry = np.maximum(0, frame["interview"] - 12 - frame["first_sex"])
    ended = 1 - frame["ongoing"]
    rest = (frame[weight] if weight else 1 + 0 * exit, frame["id"], frame["sex"] == "M")
    rest += (frame["age"], frame["layer"])
    tables = {
        "current": (0 * entry, exit, 1 + 0 * ended, *rest),
        "unadjusted": (0 * entry, exit, ended, *rest),
        "adjusted": (entry, exit, ended, *rest),
        "within_window": [column[entry == 0] for column in (entry, exit, ended, *rest)],
    }
    answers = dict(zip(tables, r_survival.ask(*tables.values()), strict=True))
    for case, theirs in answers.items():
        curve = result.tables["curves"].query(f"case == {case!r}")
        ours = curve["survival"].to_numpy()[
            np.searchsorted(curve["time"], theirs["time"], "right") - 1
        ]
        assert ours == pytest.approx(theirs["survival"], abs=1e-6)
        estimates = result.summary().query(f"case == {case!r}")["estimate"].tolist()
        assert estimates == pytest.approx(
            [*theirs["quantiles"], *theirs["mean"]], abs=1e-6, nan_ok=True
        )
    for case, curve in {"cox": "adjusted", "cox/unadjusted": "unadjusted"}.items():
        cox = result.tables["cox"].query(f"case == {case!r}")
        assert cox["term"].tolist() == ["sex[M]", "age"]
        assert cox["coefficient"].tolist() == pytest.approx(
            answers[curve]["coefficients"], abs=1e-6
        )
        assert cox["robust_se"].tolist() == pytest.approx(answers[curve]["errors"], rel=1e-6)
    assert result.tables["difference"]["chi_square"][0] == pytest.approx(
        answers["adjusted"]["score"][0]
    )


@pytest.mark.parametrize(("size", "weight"), [(40, None), (300, "weight"), (2000, "weight")])
def test_generated_ties_weights_and_entry_at_the_event(size, weight):
    random = np.random.default_rng(size)
    last = 100 - random.choice([0, 1, 5, 12, 12], size)
    frame = pd.DataFrame({"id": random.integers(size // 2, size=size), "interview": 100})
    frame = frame.assign(last_sex=last, first_sex=last + 1 - random.geometric(0.15, size))
    frame = frame.assign(ongoing=random.binomial(1, 0.3, size), weight=random.uniform(0.2, 3, size))
    frame = frame.assign(sex=random.choice(["M", "F"], size), age=random.integers(15, 45, size))
    compare(frame.assign(layer=frame["id"] % 2), weight)


@pytest.mark.parametrize("weight", [None, "weight"])
def test_us_survey(survey_data, weight):
    frame = pd.read_csv(survey_data / "nsfg_2011_2013_partnerships.csv")
    frame = frame.query("first_sex <= last_sex <= interview <= last_sex + 12")
    compare(frame.assign(layer=frame["marital"] == 1), weight)


def test_us_reference_values(survey_data):
    path = survey_data / "nsfg_2011_2013_partnerships.csv"
    result = jagswrap.fit_survival(path, window="12 months", unit="months", bootstrap=0)
    assert len(result.tables["set-aside"]) == 10_817 - 9659
    curves = result.tables["curves"].set_index(["case", "time"])["survival"]
    medians = result.summary().query("quantity == 'median'").set_index("case")["estimate"]
    for case, expected in {
        "current": (0.847396211, 0.596335024, 24),
        "unadjusted": (0.877212962, 0.738662234, 198),
        "adjusted": (0.664117814, 0.286791702, 3),
    }.items():
        assert (curves[case, 0], curves[case, 12], medians[case]) == pytest.approx(
            expected, abs=1e-8
        )
