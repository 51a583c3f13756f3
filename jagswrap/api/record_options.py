"""The keyword arguments that the two functions for individual records share."""

from collections.abc import Sequence
from typing import Any, TypedDict

import numpy as np

from jagswrap.api.common import names_in
from jagswrap.errors import require_choice, require_whole
from jagswrap.findings import Findings
from jagswrap.inputs.dates import DATE_ORDERS
from jagswrap.inputs.records import DEFAULT_COLUMNS, NO_PARTNER, Layout, Records
from jagswrap.inputs.spans import MONTHS, parse_span, parse_unit


class RecordOptions(TypedDict, total=False):
    """Column names, then how to read them, then the bootstrap. None means the default."""

    id: str | None
    first_sex: str | None
    last_sex: str | None
    interview: str | None
    partner: str | None
    ongoing: str | None
    single: str | None
    first_sex_unit: str | None
    last_sex_unit: str | None
    weight: str | None
    strata: str | None
    psu: str | None
    unit: str | None
    ago: str | Sequence[str] | None
    date_order: str | None
    missing: str | Sequence[str | float] | None
    encoding: str | None
    sheet: str | None
    bootstrap: int | None
    seed: int | None
    jobs: int | None  # accepted as everywhere; one core is enough here
    progress: bool


def checked(options: RecordOptions) -> dict[str, Any]:
    if unknown := set(options) - set(RecordOptions.__annotations__):
        raise TypeError(f"unexpected keyword argument {sorted(unknown)[0]!r}")
    given: dict[str, Any] = {"bootstrap": 2000, "seed": 1, "progress": False}
    given |= {name: value for name, value in options.items() if value is not None}
    require_whole("--bootstrap", given["bootstrap"], 0, 100_000)
    require_whole("--seed", given["seed"], 0, 2**63 - 1)
    if "date_order" in given:
        require_choice("--date-order", given["date_order"], DATE_ORDERS)
    if given.get("unit", "dhs") != "dhs":
        given["unit"] = parse_unit(given["unit"], "--unit")
    for name in ("ago", "missing"):
        listed = given.get(name, [])
        given[name] = names_in(listed if np.ndim(listed) else str(listed))
    given["ago"] = ["first_sex", "last_sex"] if given["ago"] == ["both"] else given["ago"]
    for role in given["ago"]:
        require_choice("--ago", role, ("first_sex", "last_sex", "both"))
    return given


def layout_of(given: dict[str, Any], window: str | None, hiatus: str | None = None) -> Layout:
    return Layout(
        {role: given[role] for role in (*DEFAULT_COLUMNS, "weight") if role in given},
        **{name: given.get(name) for name in ("unit", "date_order", "encoding", "sheet")},
        ago=given["ago"],
        missing=given["missing"],
        window=np.inf if window is None else parse_span(window, "--window"),
        hiatus=None if hiatus is None else parse_span(hiatus, "--hiatus"),
    )


def output_unit(given: dict[str, Any]) -> str:
    return given["unit"] if given.get("unit") in MONTHS else "months"


def start_findings(kind: str, records: Records, given: dict[str, Any], **own: Any) -> Findings:
    settings = {name: value for name, value in given.items() if name not in ("progress", "jobs")}
    findings = Findings(kind, {"records": records.file.name, **own, **settings})
    findings.notes, findings.warnings = list(records.notes), list(records.warnings)
    reasons = np.where(records.reasons == NO_PARTNER, "", records.reasons)
    findings.tables["set-aside"] = records.file.listing(reasons)
    used = {"reason": "used", "rows": int((records.reasons == "").sum())}
    counts = findings.tables["set-aside"]["reason"].value_counts()
    findings.append("rows", [used, *({"reason": r, "rows": n} for r, n in counts.items())])
    return findings
