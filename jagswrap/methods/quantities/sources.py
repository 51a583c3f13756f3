"""Which of its three sources a proportion or a mean has: a typed value, a table, or records."""

import copy
import os
import re
from typing import Literal

from jagswrap.core.assumptions import Design, Origin
from jagswrap.core.errors import refusal, require_positive
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.core.options.declare import Purpose
from jagswrap.core.options.estimates import EstimateOptions
from jagswrap.methods.fitting.evidence import described

type Source = Literal["value", "table", "records"]


def with_value[O: EstimateOptions](options: O) -> O:
    """The first argument may be the value itself, as in `proportion("278 of 328")`."""
    first = options.table
    is_text = isinstance(first, str) and not os.path.exists(first)
    is_value = is_text and re.fullmatch(
        r"(?!.*\.[A-Za-z]\w{0,8}$|.*[A-Za-z][/\\])(?:\W*|.*[ =])\.?\d.*", str(first)
    )
    if options.value is not None or not (is_value or isinstance(first, int | float)):
        return options
    moved = copy.copy(options)
    vars(moved)["value"] = vars(moved).pop("table")
    return moved


def source_of(options: EstimateOptions, only_for: dict[str, Source]) -> Source:
    """`only_for` has the analysis's own options that suit one source alone."""
    given = options.given()
    if ("table" in given) == ("value" in given):
        raise refusal("quantities.one-source", twice="value" in given)
    source: Source = "value" if "value" in given else "records" if "column" in given else "table"
    for name in (name for name, value in given.items() if value is not False):
        purpose = getattr(type(options), name).purpose
        is_for_tables = purpose is Purpose.TABLE and name not in ("n", "design_effect")
        usual = "records" if purpose is Purpose.DESIGN else "table" if is_for_tables else source
        if (needed := only_for.get(name, usual)) != source:
            raise refusal("quantities.other-source", name=name, needed=needed)
    require_positive(option.design_effect, options.design_effect, 1000)
    return source


def start_findings(kind: str, options: EstimateOptions, source: Source) -> Findings:
    name = described(options.table)
    origin = Origin(records=name) if source == "records" else Origin(table=name)
    design = Design(design_effect=options.design_effect, where=options.where, preset=options.preset)
    shown = {key: one for key, one in options.given().items() if one is not False}
    shown = {key: one for key, one in shown.items() if key not in ("table", "progress")}
    return Findings(kind, origin=origin, design=design, given=shown)
