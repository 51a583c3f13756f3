import numpy as np
import pandas as pd
import pytest

import jagswrap


def test_categories_that_differ_in_case_stay_apart_with_a_warning():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"id": range(60), "first_sex": random.uniform(6, 40, 60).round(1)})
    frame = frame.assign(last_sex=2, ongoing=[0, 0, 1, 1] * 15, site=["West", "WEST", "East"] * 20)
    options = {"window": "12 months", "unit": "months", "by": "site", "bootstrap": 0}

    result = jagswrap.fit_survival(frame, **options)
    assert {"West/adjusted", "WEST/adjusted"} <= set(result.summary()["case"])
    assert sum('"WEST" and "West"' in text for text in result.warnings) == 1

    tidy = jagswrap.fit_survival(frame.replace("WEST", "West"), **options)
    assert not any("two categories" in text for text in tidy.warnings)


@pytest.mark.parametrize(
    ("answers", "message"), [([4], "has 1 of the 10 answers"), ([4] * 12, "is 4 for everyone")]
)
def test_a_group_that_cannot_be_fitted_is_named(answers, message):
    sites = ["North"] * 20 + ["Lake"] * len(answers)
    frame = pd.DataFrame({"years": [*range(20), *answers], "site": sites})
    with pytest.raises(jagswrap.InputError, match=f'"years" in group "Lake" {message}'):
        jagswrap.fit_duration(frame, column="years", by="site", method="calibrated")
