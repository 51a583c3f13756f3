import numpy as np
import pandas as pd
import pytest
from messages import cautions, ids, refused, said

import jagswrap


def test_categories_that_differ_in_case_stay_apart_with_a_warning():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"id": range(60), "first_sex": random.uniform(6, 40, 60).round(1)})
    frame = frame.assign(last_sex=2, ongoing=[0, 0, 1, 1] * 15, site=["West", "WEST", "East"] * 20)
    options = {"window": "12 months", "unit": "months", "by": "site", "bootstrap": 0}

    result = jagswrap.fit_survival(frame, **options)
    assert {"West/adjusted", "WEST/adjusted"} <= set(result.summary()["case"])
    assert cautions(result).count("people.spellings") == 1
    spellings = said(result, "people.spellings")
    assert (spellings.one, spellings.other) == ("WEST", "West")

    tidy = jagswrap.fit_survival(frame.replace("WEST", "West"), **options)
    assert "people.spellings" not in ids(tidy)


@pytest.mark.parametrize(
    ("answers", "values"), [([4], {"count": 1, "least": 10}), ([4] * 12, {"count": 12, "only": 4})]
)
def test_a_group_that_cannot_be_fitted_is_named(answers, values):
    sites = ["North"] * 20 + ["Lake"] * len(answers)
    frame = pd.DataFrame({"years": [*range(20), *answers], "site": sites})
    with refused("fitting.answers-unfit", column="years", group="Lake", **values):
        jagswrap.fit_duration(frame, column="years", by="site", method="calibrated")
