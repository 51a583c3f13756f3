"""The keyword arguments that the two functions for individual records share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from jagswrap import schema
from jagswrap.api.common import given, names_in
from jagswrap.errors import require_choice, require_whole
from jagswrap.findings import Findings
from jagswrap.inputs.records.dates import DATE_ORDERS
from jagswrap.inputs.records.reader import DEFAULT_COLUMNS, NO_PARTNER, Layout, Records
from jagswrap.inputs.spans import MONTHS, parse_span, parse_unit


@dataclass(frozen=True)
class RecordOptions:
    """Column names, then how to read them, then the bootstrap."""

    id: str | None = None
    first_sex: str | None = None
    last_sex: str | None = None
    interview: str | None = None
    partner: str | None = None
    ongoing: str | None = None
    single: str | None = None
    first_sex_unit: str | None = None
    last_sex_unit: str | None = None
    weight: str | None = None
    strata: str | None = None
    psu: str | None = None
    unit: str | None = None
    ago: str | Sequence[str] | None = None
    date_order: str | None = None
    missing: str | Sequence[str | float] | None = None
    encoding: str | None = None
    sheet: str | None = None
    bootstrap: int = 2000
    seed: int = 1

    def checked(self) -> Self:
        require_whole("--bootstrap", self.bootstrap, 0, 100_000)
        require_whole("--seed", self.seed, 0, 2**63 - 1)
        if self.date_order is not None:
            require_choice("--date-order", self.date_order, DATE_ORDERS)
        unit = self.unit if self.unit in (None, "dhs") else parse_unit(self.unit, "--unit")
        ago = names_in(self.ago)
        for role in ago:
            require_choice("--ago", role, ("first_sex", "last_sex", "both"))
        if "both" in ago:
            ago = ["first_sex", "last_sex"]
        codes = [] if self.missing is None else np.atleast_1d(self.missing).tolist()
        return replace(self, unit=unit, ago=ago, missing=names_in(codes))

    def layout(self, window: str | None, hiatus: str | None = None) -> Layout:
        named = given(self)
        return Layout(
            {role: named[role] for role in (*DEFAULT_COLUMNS, "weight") if role in named},
            unit=self.unit,
            ago=named["ago"],
            date_order=self.date_order,
            missing=named["missing"],
            encoding=self.encoding,
            sheet=self.sheet,
            window=np.inf if window is None else parse_span(window, "--window"),
            hiatus=None if hiatus is None else parse_span(hiatus, "--hiatus"),
        )

    @property
    def output_unit(self) -> str:
        return self.unit if self.unit in MONTHS else "months"


def start_findings(kind: str, records: Records, options: RecordOptions, **own: Any) -> Findings:
    findings = Findings(kind, {"records": records.file.name, **own, **given(options)})
    findings.notes, findings.warnings = list(records.notes), list(records.warnings)
    reasons = np.where(records.reasons == NO_PARTNER, "", records.reasons)
    findings.append(schema.SET_ASIDE, records.file.listing(reasons))
    used = {"reason": "used", "rows": int((records.reasons == "").sum())}
    counts = findings[schema.SET_ASIDE]["reason"].value_counts()
    findings.append(schema.ROWS, [used, *({"reason": r, "rows": n} for r, n in counts.items())])
    return findings
