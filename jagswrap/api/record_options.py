"""The keyword arguments that the two functions for individual records share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from jagswrap import schema
from jagswrap.api.common import given, names_in
from jagswrap.errors import InputError, require_choice, require_whole
from jagswrap.findings import Findings
from jagswrap.inputs.files.grid import Source
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.dates import DATE_ORDERS
from jagswrap.inputs.records.layout import DEFAULT_COLUMNS, Layout
from jagswrap.inputs.records.reader import NO_PARTNER, Records, open_records
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.spans import MONTHS, parse_span, parse_unit

type Missing = str | Sequence[str | float] | Mapping[str, Sequence[str | float]]


@dataclass(frozen=True)
class RecordOptions:
    """Column names, then how to read them, then the bootstrap."""

    id: str | Sequence[str] | None = None
    first_sex: str | None = None
    last_sex: str | None = None
    interview: str | None = None
    partner: str | None = None
    ongoing: str | None = None
    single: str | None = None
    first_sex_unit: str | None = None
    last_sex_unit: str | None = None
    duration: str | None = None
    entry: str | None = None
    exit: str | None = None
    ended: str | None = None
    partner_type: str | None = None
    weight: str | None = None
    strata: str | None = None
    psu: str | None = None
    unit: str | None = None
    ago: str | Sequence[str] | None = None
    date_order: str | None = None
    missing: Missing | None = None
    yes_no: str | Sequence[str | float] | None = None
    preset: str | None = None
    dictionary: PathLike | None = None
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
        if self.preset is not None:
            require_choice("--preset", self.preset, ["dhs"])
            unit = unit or "dhs"
        lists: dict[str, Any] = {
            name: ",".join(value)
            for name, value in given(self).items()
            if name in DEFAULT_COLUMNS and not isinstance(value, str)
        }
        dictionary = self.dictionary and str(self.dictionary)
        return replace(
            self,
            unit=unit,
            ago=ago,
            missing=missing_codes(self.missing),
            dictionary=dictionary,
            **lists,
        )

    def layout(self, window: str | None, hiatus: str | None = None) -> Layout:
        named = given(self)
        yes_no = [] if self.yes_no is None else names_in(np.atleast_1d(self.yes_no).tolist())
        if self.yes_no is not None and len(yes_no) != 2:
            raise InputError(
                f'--yes-no takes the code for yes, then for no, as 1,5; got "{self.yes_no}".'
            )
        return Layout(
            {
                role: named[role]
                for role in (*DEFAULT_COLUMNS, "weight", "strata", "psu", "partner_type")
                if role in named
            },
            unit=self.unit,
            ago=named["ago"],
            date_order=self.date_order,
            missing=list(named["missing"]),
            yes_no={
                code.casefold(): value for code, value in zip(yes_no, (1.0, 0.0), strict=False)
            },
            encoding=self.encoding,
            sheet=self.sheet,
            dictionary=self.dictionary,
            window=np.inf if window is None else parse_span(window, "--window"),
            hiatus=None if hiatus is None else parse_span(hiatus, "--hiatus"),
        )

    def window_or_preset(self, window: str | None) -> str | None:
        return "12 months" if window is None and self.preset else window

    @property
    def output_unit(self) -> str:
        return self.unit if self.unit in MONTHS else "months"


def missing_codes(missing: Missing | None) -> list[str]:
    """`98,ongoing=8,9` as `98`, `ongoing=8` and `ongoing=9`."""
    if isinstance(missing, Mapping):
        return [f"{name}={code}" for name, own in missing.items() for code in missing_codes(own)]
    codes = []
    for entry in [] if missing is None else np.atleast_1d(missing).tolist():
        column = ""
        for code in names_in([entry]):
            named, sign, code = code.rpartition("=")
            column = f"{named.strip()}=" if sign else column
            codes.append(column + code.strip())
    return codes


def open_survey(
    source: Source, options: RecordOptions, layout: Layout, extra: Sequence[str]
) -> tuple[RecordFile, dict[str, str]]:
    """The file, with any preset's columns added to its layout; and its own indicators."""
    if options.preset is None:
        return open_records(source, layout, extra), {}
    file = open_records(source, layout, [*extra, *dhs.COLUMNS])
    preset = dhs.dhs_preset(file)
    layout.columns = preset.columns | layout.columns
    return file, preset.flags


def record_reading(
    findings: Findings,
    records: Records,
    options: RecordOptions,
    extra: Sequence[str],
    others: Sequence[RecordFile] = (),
) -> None:
    """Account for the file, once every column that will be used has been read."""
    file, layout = records.file, records.file.layout
    for name in dict.fromkeys(
        entry.rpartition("=")[0] for entry in names_in(given(options)["missing"])
    ):
        headings = (heading for own in (file, *others) for heading in own.grid.all_columns)
        if name and not any(layout.names_column(name, heading) for heading in headings):
            raise InputError(f'--missing names "{name}", which is no column of {file.name}.')
    by_partner = [
        name
        for role, name in layout.names.items()
        if role not in ("id", "weight", "strata", "psu") and file.was_read(name)
    ]
    file.describe_blocks([*by_partner, *file.joined(extra)])
    findings.settings = {
        "records": file.name,
        **findings.settings,
        **given(options),
        **layout.columns,
    }
    findings.notes[:0] = [note for own in (file, *others) for note in own.notes]
    findings.warnings[:0] = [warning for own in (file, *others) for warning in own.warnings]
    reasons = np.where(records.reasons == NO_PARTNER, "", records.reasons)
    findings.append(schema.SET_ASIDE, file.listing(reasons))
    used = {"reason": "used", "rows": int((records.reasons == "").sum())}
    counts = findings[schema.SET_ASIDE]["reason"].value_counts()
    findings.append(schema.ROWS, [used, *({"reason": r, "rows": n} for r, n in counts.items())])
