"""Fitted against reported proportions."""

from typing import Any

import numpy as np
from scipy.special import chdtrc

from jagswrap.core.messages import Message, message
from jagswrap.inputs.tables.shares import Table
from jagswrap.methods.fitting.model import stratum_names

# A misfit must be large enough to matter, and too large to be chance.
LEAST_GAP = 0.05
MOST_CHANCE = 0.01


def check_fit(
    table: Table, expected: dict[str, np.ndarray]
) -> tuple[list[dict[str, Any]], list[Message]]:
    """Rows and cautions, from each model's draws of the proportion in each category."""
    rows, cautions = [], []
    for case, draws in expected.items():
        fitted = draws.mean(axis=0)
        lower, upper = np.quantile(draws, [0.025, 0.975], axis=0)
        columns: dict[str, Any] = {
            "stratum": stratum_names(table),
            "reported": table.shares,
            "fitted": fitted,
        }
        columns |= {"lower": lower, "upper": upper}
        for cells in zip(*columns.values(), strict=True):
            rows.append({"case": case, **dict(zip(columns, cells, strict=True))})
        # Pearson's statistic at the best-fitting draw, which makes the test conservative.
        pearson = (table.sizes * (draws - table.shares) ** 2 / np.maximum(draws, 1e-3)).sum(axis=1)
        worst = int(abs(fitted - table.shares).argmax())
        large = abs(fitted[worst] - table.shares[worst]) > LEAST_GAP
        if large and chdtrc(len(fitted) - 1, pearson.min()) < MOST_CHANCE:
            figures = {"fitted": fitted[worst], "reported": table.shares[worst]}
            label = table.labels[worst].text
            cautions.append(message("fitting.misfit", case=case, label=label, **figures))
    return rows, cautions
