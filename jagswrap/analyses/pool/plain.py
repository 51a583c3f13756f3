"""The data of the pooled model's plain form."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from jagswrap.analyses.pool.design import Design
from jagswrap.methods.calibrated.observed import Observed
from jagswrap.methods.calibrated.plain import plain_data


def plain_pooled_data(
    observations: Sequence[Observed], design: Design, grid: np.ndarray
) -> dict[str, Any]:
    """Lay each survey's data after the last one's, and move its indices along. They start at 1."""
    lists: dict[str, list[Any]] = defaultdict(list)

    def extend(count: int, **values: Any) -> None:
        for name, value in values.items():
            lists[name] += list(value) if np.ndim(value) else [value] * count

    extend(len(grid), time=grid, knot_survey=len(observations) + 1)
    for survey, observed in enumerate(observations, start=1):
        data = plain_data(observed.data([]))
        knots, cells, count = len(lists["time"]), len(lists["proportion"]), len(data["proportion"])
        extend(1, size=data["size"], overlap=data["overlap"])
        extend(1, first_category=cells + 1, last_category=cells + count)
        extend(data["knots"], time=data["knot"], knot_survey=survey)
        extend(count, proportion=data["proportion"], owner=survey, zero=0)
        starts = knots + data["cut"][:-1]
        extend(count, **{"from": starts, "to": [*starts[1:], None]})
        if quantiles := data["quantiles"]:
            extend(quantiles, quantile_level=data["level"], quantile_survey=survey, crossed=1)
            ends = {"end_knot": knots + data["end_knot"], "end_cell": cells + data["end_cell"]}
            extend(quantiles, end_below=data["end_below"], **ends)
        if data["means"]:
            mean = {name: data[name] for name in ("mean_reported", "mean_rounding")}
            extend(1, mean_survey=survey, **mean)
        if data["sds"]:
            ratio = {name: value for name, value in data.items() if name.startswith("ratio_")}
            extend(1, ratio_survey=survey, **ratio)
    lists["to"] = [end or len(lists["time"]) + 1 for end in lists["to"]]
    return {
        **lists,
        "knots": len(lists["time"]),
        "grid": len(grid),
        "surveys": len(observations),
        "studies": design.study.max() + 1,
        "study": design.study + 1,
        "decades": design.decades,
        "member": design.members,
    }
