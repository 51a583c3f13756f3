"""The exits that a follow-up saw beside those that the model expects, as a table and a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from jagswrap.analyses.duration import FOLLOW_UP
from jagswrap.analyses.duration.assumptions import Followed
from jagswrap.core.findings import Findings
from jagswrap.core.units import span_text
from jagswrap.report.page import Picture, Section, formatted, interval, percent
from jagswrap.report.sections.table_sections import by_group, grid_size, of_one_reading
from jagswrap.report.table_figures import fitted_proportions
from jagswrap.report.terms import CREDIBLE

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _observed(rows: pd.DataFrame, design_effect: float) -> pd.DataFrame:
    """With Jeffreys's interval, and blank where nobody's outcome is known."""
    known = (rows["people"] - rows["lost"]).where(lambda count: count > 0)
    left, stayed = rows["left"] / design_effect, (known - rows["left"]) / design_effect
    lower, upper = (betaincinv(left + 0.5, stayed + 0.5, level) for level in (0.025, 0.975))
    share = rows["left"] / known
    return rows.assign(share=share, lower=np.minimum(lower, share), upper=np.maximum(upper, share))


def exits_section(findings: Findings[Followed]) -> Section:
    rows, after = findings[FOLLOW_UP], span_text(12 * findings.assumptions.after)
    observed = _observed(rows, findings.design.design_effect)
    groups = list(by_group(findings))

    def draw(figure: Figure) -> None:
        drawn, fitted = observed[observed["group"].isin(groups)], rows.assign(case="life table")
        labels = "Current duration at the survey", f"Had left after {after}\n(% of those not lost)"
        fitted_proportions(figure, drawn, fitted, *labels)

    columns: dict[str, Any] = {
        "Group": "group",
        "Category": "stratum",
        "Followed": lambda row: f"{row.people:,.0f}" if row.people else "",
        "Left": lambda row: f"{row.left:,.0f}" if row.people else "",
        "Lost": lambda row: f"{row.lost:,.0f}" if row.people else "",
        "Observed (%)": lambda row: percent(row.share) if row.people > row.lost else "",
        "Fitted (%)": lambda row: percent(row.fitted),
        CREDIBLE: lambda row: interval(row.lower, row.upper, percent),
    }
    text = [
        f"Each percentage is of those who had left after {after}, among those whose outcome is "
        "known.",
        *of_one_reading(findings, "The fitted percentages"),
    ]
    table = formatted(rows.assign(share=observed["share"]), columns)
    picture = Picture("exits", grid_size(len(groups)), draw)
    return Section("Fitted against observed exits", text, table, picture, in_terminal=True)
