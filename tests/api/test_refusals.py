"""A refusal names the real fault."""

import numpy as np
import pytest
from messages import refused

import jagswrap
from jagswrap.analyses.pool.options import PoolOptions
from jagswrap.core.analysis import analyses

YEARS = {"0-2 years": 115, "3+ years": 185}
SWITCHES = [
    (analysis.options, one.option)
    for analysis in analyses().values()
    for one in analysis.options.declared()
    if one.type is bool
]


@pytest.mark.parametrize(
    ("table", "options", "id", "values"),
    [
        (YEARS, {"growth": 3}, "inputs.not-a-growth", {}),
        (YEARS, {"growth": "-30%"}, "inputs.not-a-growth", {}),
        (YEARS, {"delay": "soon"}, "duration.bad-delay", {}),
        ({"0-2": -3, "3+": 5}, {}, "tables.at", {"source": "the dict", "row": 1}),
        ({"0-2": -3, "3-5": 4, "6+": 5}, {}, "tables.unreadable-cell", {"cell": "-3"}),
        ([1, 2, 3], {}, "files.not-a-table", {"keyword": "table", "kind": "list"}),
    ],
)
def test_duration(table, options, id, values):
    with refused(id, **values):
        jagswrap.fit_duration(table, method="calibrated", **options)


@pytest.mark.parametrize(("options", "switch"), SWITCHES)
def test_no_switch_takes_text(options, switch):
    with refused("core.text-for-a-switch", name=switch.label):
        options(**{switch.name: "no"})


@pytest.mark.parametrize("value", [True, False, 0, 1, np.True_, np.False_, None])
def test_a_switch_takes_any_truth_value(value):
    assert bool(PoolOptions("surveys.csv", trend=value).trend) == bool(value)


def test_none_is_no_value_for_a_required_option():
    with refused("api.required", name="target"):
        jagswrap.parameters(target=None)
