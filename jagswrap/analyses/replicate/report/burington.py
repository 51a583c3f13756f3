"""Burington et al.'s table and figures, drawn from simulated records."""

from __future__ import annotations

from typing import TYPE_CHECKING

from jagswrap.analyses.replicate import sheets
from jagswrap.analyses.survival import sheets as survival_sheets
from jagswrap.analyses.survival.report.figures import TRUTH, draw_curves
from jagswrap.analyses.survival.report.page import CURVES, QUANTILES, cox_section, quantile_table
from jagswrap.core.findings import Findings
from jagswrap.report.drawing import panels
from jagswrap.report.headline import Headline, row_of, stated
from jagswrap.report.methods.references import BURINGTON
from jagswrap.report.page import Page, Picture, Section, formatted
from jagswrap.report.terms import BOOTSTRAP

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LONGEST_DRAWN = 120
TABLE_3 = ["truth", "current", "unadjusted", "adjusted", "ends-inferred"]
TABLE_3 += [
    f"{clinic}/{case}" for clinic in ("adolescent", "STD") for case in ("truth", "adjusted")
]


def _picture(findings: Findings, name: str, grid: dict[str, dict[str, str]]) -> Picture:
    curves = findings[survival_sheets.CURVES].query(f"time <= {LONGEST_DRAWN}")

    def draw(figure: Figure) -> None:
        for axes, (title, labels) in zip(panels(figure, len(grid), 2), grid.items(), strict=True):
            draw_curves(axes, curves, labels, "months", bands=len(labels) < 4 and len(grid) < 3)
            axes.set_title(f"{title} (simulated)", loc="left")
            axes.legend(fontsize=7, loc="lower left", handlelength=1.4, labelspacing=0.2)

    return Picture(name, (5, 3.3) if len(grid) == 1 else (7.4, 3.2 * -(-len(grid) // 2)), draw)


def page(findings: Findings) -> Page:
    estimates = findings.estimates.query("quantity != 'restricted_mean'").set_index("case")
    simulated = (
        "These records are simulated. The design is the paper's: up to four partners in three "
        "months, first sex as a month and year, and visits every four months. The behaviour is "
        "invented, so compare each row with the truth. Participants also say whether each "
        "partnership is ongoing. The ends-inferred curve ignores that answer, as the paper had to, "
        "and so misses every end after the last visit but one."
    )
    by_age = {case: case for case in estimates.index.unique() if ", " in case}
    whole = {"baseline/all": "all partnerships"}
    figures = {
        "Figure 1. Current against total duration": {
            "No truncation adjustment": {"current": "current", "unadjusted": "total"}
        },
        "Figure 2. Adjusting for truncation": {
            "A. All": {"unadjusted": "unadjusted", "adjusted": "adjusted", TRUTH: TRUTH},
            "B. Adjusted, by clinic and age": by_age,
        },
        "Figure 3. Sampling partners at the first visit, among 12,000 people": {
            "A. Most recent": whole | {f"baseline/recent-{n}": f"last {n}" for n in (1, 2)},
            "B. At random": whole | {f"baseline/random-{n}": f"{n} at random" for n in (1, 2)},
            "C. One partner, weighted": whole
            | {f"baseline/{way}-1-weighted": way for way in ("recent", "random")},
        },
    }
    published = findings[sheets.PUBLISHED_TABLE_3].astype(str)
    columns = CURVES.columns(published["case"])
    columns |= {QUANTILES[name]: name for name in published.columns[1:]}
    return Page(
        f"{BURINGTON}, on simulated records",
        [
            Section(
                "Table 3. Simulated durations in months, with 95% bootstrap intervals",
                [simulated],
                quantile_table(estimates.loc[TABLE_3].reset_index()),
                in_terminal=True,
            ),
            Section(
                "Table 3 as published, from the real survey",
                table=formatted(published, columns),
                in_terminal=True,
            ),
            *(
                Section(title, picture=_picture(findings, f"figure-{number}", grid))
                for number, (title, grid) in enumerate(figures.items(), start=1)
            ),
            cox_section(findings),
        ],
    )


def headline(findings: Findings) -> Headline:
    truth, adjusted = (row_of(findings, case, "median") for case in ("truth", "adjusted"))
    assert truth and adjusted
    return Headline(
        [
            f"On simulated records with the design of {BURINGTON}, the adjusted median is "
            f"{stated(adjusted, BOOTSTRAP)}, where the truth is {stated(truth)}.",
            "The behaviour is invented, so this tests the method and not the paper's own numbers.",
        ],
        [adjusted, truth],
    )
