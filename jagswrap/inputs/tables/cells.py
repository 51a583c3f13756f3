"""The numbers in a printed cell: `38.3 (27.5, 49.1)`, `396 (28.7%)`, `1,499`, `38·3ᵃ`."""

import re
from dataclasses import dataclass

from jagswrap.inputs.tables.columns import Column
from jagswrap.inputs.tables.labels import plain

BLANK = ("", "na", "n/a", "nan", "null", "none", ".", "#n/a")
GROUPED = re.compile(r"[1-9]\d{0,2}(?:([,. '’])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")


@dataclass
class Values:
    """What one row reports. Shares are still on the table's own scale."""

    count: float | None = None
    share: float | None = None
    lower: float | None = None
    upper: float | None = None
    rounding: float = 0.0  # half of the share's last printed digit
    percent_sign: bool = False


def _number(text: str) -> float:
    text = text.strip(" %").replace(",", ".")
    if text.startswith("<"):  # "<0.1" is somewhere between
        return _number(text[1:]) / 2
    if not re.fullmatch(r"\+?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?", text):
        raise ValueError(text)
    return float(text)


def _count(text: str, dots_group: bool) -> float:
    text = re.sub(r"^n ?= ?|/.*", "", text).strip()
    whole, point, decimals = re.fullmatch(r"(.*?)(?:([.,])(\d\d?))?", text).groups()  # type: ignore[union-attr]
    if GROUPED.fullmatch(whole) and (dots_group or point or "." not in whole):
        return float(re.sub(r"\D", "", whole) + "." + (decimals or "0"))
    return _number(text)


def _parts(text: str, interval: bool) -> list[str]:
    text = re.sub(r"(?:95 ?% ?)?ci[:=,]?", "", text).strip("()[] ")
    parts = re.split(r"\s*(?:;|(?<!e)-|\bto\b|,\s)\s*|(?<=[\d%])\s+(?=\d)", text)
    if interval and len(parts) == 1:  # "35,40" or "27,5,49,1"
        pieces = text.split(",")
        return [".".join(pieces[:2]), ".".join(pieces[2:])] if len(pieces) == 4 else pieces
    return parts


def _set_share(values: Values, text: str) -> None:
    values.share = _number(text)
    decimals = re.search(r"[.,](\d+)", text)
    values.rounding = 0.5 * 10.0 ** -(len(decimals[1]) if decimals else 0)
    values.percent_sign = "%" in text


def read_cell(text: str, column: Column, values: Values, dots_group: bool) -> None:
    """Add what the cell holds to `values`. Raises ValueError where it cannot be read."""
    text = re.sub(r"(?<=[\d%)\]]) ?[a-d](?:, ?[a-d])*(?=$|[ )(])", "", plain(text))
    text = re.sub(r"[(\[](?:-|n/?a|)[)\]]", "", text.replace("·", ".")).strip()
    role = column.role
    if text in BLANK or (text == "-" and role in ("lower", "upper", "interval")):
        return
    if role in ("lower", "upper"):
        setattr(values, role, _number(text.strip("()[], ")))
        return
    if role == "interval":
        values.lower, values.upper = map(_number, _parts(text, interval=True))
        return

    head, *brackets = (part.strip(" )],;") for part in re.split(r"[(\[]", text))
    head = "0" if head == "-" else head
    if (
        role == "value"
        and "%" not in text
        and not (brackets and len(_parts(brackets[0], True)) > 1)
    ):
        raise ValueError(text)
    is_count = "%" not in head and (
        role == "count"
        or (role == "value" and len(_parts(brackets[0], False)) != 2 and "%" in text)
    )
    if is_count:
        values.count = _count(head, dots_group)
    else:
        _set_share(values, head)
    for position, bracket in enumerate(brackets):
        if not is_count and column.mentions_count and position == 0 and "-" not in bracket:
            values.count = _count(bracket, dots_group)
            continue
        parts = _parts(bracket, interval=not is_count or position > 0)
        if is_count and len(parts) in (1, 3) and position == 0:
            _set_share(values, parts.pop(0))
        if len(parts) == 1 and column.mentions_error and values.share is not None:
            margin = 1.96 * _number(parts[0])
            values.lower, values.upper = max(0, values.share - margin), values.share + margin
        elif len(parts) == 1 and values.percent_sign and re.fullmatch(r"(n ?= ?)?[\d/]+", bracket):
            values.count = _count(bracket, dots_group)
        elif parts:
            values.lower, values.upper = map(_number, parts)
