"""What the methods for individual records share: opening the file, and accounting for its rows."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from jagswrap import schema
from jagswrap.errors import InputError, require_choice
from jagswrap.findings import Findings
from jagswrap.inputs.records import dhs
from jagswrap.inputs.records.layout import DEFAULT_COLUMNS, Layout
from jagswrap.inputs.records.missing_codes import missing_codes
from jagswrap.inputs.records.reader import NO_PARTNER, Records, open_records
from jagswrap.inputs.records.record_file import RecordFile
from jagswrap.inputs.spans import parse_span, parse_unit
from jagswrap.options.declare import Purpose, names_in
from jagswrap.options.records import RecordOptions

_ROLES = (*DEFAULT_COLUMNS, "weight", "strata", "psu", "partner_type")

# From a title to a function that takes the steps done and their total, if progress is wanted.
type ShowProgress = Callable[[str], AbstractContextManager[Callable[[int, int], None] | None]]


def window_of(options: RecordOptions) -> str | None:
    return "12 months" if options.window is None and options.preset else options.window


def layout_of(options: RecordOptions) -> Layout:
    unit = options.unit if options.unit in (None, "dhs") else parse_unit(options.unit, "--unit")
    ago = names_in(options.ago)
    for role in ago:
        require_choice("--ago", role, RecordOptions.ago.words)
    yes_no = [] if options.yes_no is None else names_in(np.atleast_1d(options.yes_no).tolist())
    if options.yes_no is not None and len(yes_no) != 2:
        raise InputError(
            f'--yes-no takes the code for yes, then for no, as "1,5"; got "{options.yes_no}".'
        )
    window = window_of(options)
    return Layout(
        {
            role: name if isinstance(name, str) else ",".join(name)
            for role, name in options.given().items()
            if role in _ROLES
        },
        unit=unit or options.preset,
        ago=["first_sex", "last_sex"] if "both" in ago else ago,
        date_order=options.date_order,
        missing=missing_codes(options.missing),
        yes_no={code.casefold(): value for code, value in zip(yes_no, (1.0, 0.0), strict=False)},
        encoding=options.encoding,
        sheet=options.sheet,
        dictionary=options.dictionary,
        window=np.inf if window is None else parse_span(window, "--window"),
    )


def open_survey(
    options: RecordOptions, layout: Layout, extra: Sequence[str]
) -> tuple[RecordFile, dict[str, str]]:
    """The file, with any preset's columns added to its layout; and its own indicators."""
    source: Any = options.records
    if options.preset is None:
        return open_records(source, layout, extra), {}
    file = open_records(source, layout, [*extra, *dhs.COLUMNS])
    preset = dhs.dhs_preset(file)
    layout.columns = preset.columns | layout.columns
    return file, preset.flags


def _settings(options: RecordOptions, layout: Layout) -> dict[str, Any]:
    """How the file was read, with each option in its standard form."""
    about_the_file = options.given_for(Purpose.CODES, Purpose.FILE)
    settings = {option.name: getattr(options, option.name) for option in about_the_file}
    settings |= {role: name for role, name in options.given().items() if role in _ROLES}
    settings |= {
        "preset": options.preset,
        "unit": layout.unit,
        "ago": layout.ago,
        "missing": missing_codes(options.missing),
        "dictionary": layout.dictionary and str(layout.dictionary),
        "bootstrap": options.bootstrap,
        "seed": options.seed,
    }
    return {name: value for name, value in settings.items() if value is not None} | layout.columns


def record_reading(
    findings: Findings,
    records: Records,
    options: RecordOptions,
    extra: Sequence[str],
    others: Sequence[RecordFile] = (),
) -> None:
    """Account for the file, once every column that will be used has been read."""
    file, layout = records.file, records.file.layout
    files = (file, *others)
    for name in dict.fromkeys(entry.rpartition("=")[0] for entry in missing_codes(options.missing)):
        headings = (heading for one in files for heading in one.grid.all_columns)
        if name and not any(layout.names_column(name, heading) for heading in headings):
            raise InputError(f'--missing names "{name}", which is no column of {file.name}.')
    by_partner = [
        name
        for role, name in layout.names.items()
        if role not in ("id", "weight", "strata", "psu") and file.was_read(name)
    ]
    file.describe_blocks([*by_partner, *file.joined(extra)])
    findings.settings = {"records": file.name, **findings.settings, **_settings(options, layout)}
    findings.notes[:0] = [note for one in files for note in one.notes]
    findings.warnings[:0] = [warning for one in files for warning in one.warnings]
    reasons = np.where(records.reasons == NO_PARTNER, "", records.reasons)
    findings.append(schema.SET_ASIDE, file.listing(reasons))
    used = {"reason": "used", "rows": int((records.reasons == "").sum())}
    counts = findings[schema.SET_ASIDE]["reason"].value_counts()
    findings.append(schema.ROWS, [used, *({"reason": r, "rows": n} for r, n in counts.items())])
