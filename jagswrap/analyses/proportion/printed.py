"""A proportion as people print it: `278 of 328`, `278 (84.8%)`, `51.1% (41.8-60.4)`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from jagswrap.analyses.proportion import intervals
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.messages import about, message
from jagswrap.inputs.amounts import tidied
from jagswrap.inputs.tables.cells import Figures, Number, read_figures
from jagswrap.inputs.tables.headings import SIZE, roles_in, sizes_in, weighting_in
from jagswrap.inputs.vocabulary import has
from jagswrap.methods.quantities.closed_form import Estimate

MOST_PEOPLE = 1e9


@dataclass
class Printed:
    """The percentage and its limits are as printed, and `scale` divides them."""

    text: str
    count: float | None = None
    size: float | None = None
    percent: float | None = None
    rounding: float = 0.0
    lower: float | None = None
    upper: float | None = None
    error: float | None = None
    scale: float = 100
    is_weighted: bool = False

    def follows_from(self, size: float) -> bool:
        """Whether the count over this size is the percentage, rounded or truncated."""
        assert self.count is not None and self.percent is not None
        gap = abs(self.scale * self.count / size - self.percent) if size else math.inf
        return gap <= 2 * self.rounding + 1e-9 and self.count <= size


def _whole(number: Number) -> float:
    return max(number.value, number.other or 0)  # 1.234 people are 1,234


def _roles(figures: Figures, cell: str, headings: Sequence[str]) -> list[str]:
    """Of each number. The cell's own form comes first, and then the nearest heading that fits."""
    numbers = figures.numbers
    if figures.denominator is not None:
        count = 0 if figures.form.startswith("n/n") else len(numbers) - 1
        return ["count" if at == count else "share" for at in range(len(numbers))]
    if has(cell, "error") and len(numbers) == 2:
        return ["share", "error"]
    for heading in headings:
        roles = [role for role in dict.fromkeys(roles_in(heading)) if role != "interval"]
        pairs = zip(roles, numbers, strict=False)
        if len(roles) == len(numbers) and not any(r == "count" and n.percent for r, n in pairs):
            return roles
    is_share = [one.percent or bool(_whole(one) % 1) or one.rounding < 0.5 for one in numbers]
    is_share = [share and not one.other for share, one in zip(is_share, numbers, strict=True)]
    if len(numbers) == 1:
        return ["share" if is_share[0] or figures.ranges else "count"]
    if len(numbers) == 2 and not is_share[0]:
        return ["count", "share"]
    return ["share", "count"] if len(numbers) == 2 and not is_share[1] else []


def read_cells(cells: Sequence[tuple[str, Sequence[str]]]) -> Printed | None:
    """One group's cells, each with its headings from the nearest. Weighted figures win."""
    printed = Printed(" ".join(cell for cell, _ in cells if cell))
    for cell, headings in cells:
        if not (figures := read_figures(cell)):
            continue
        weighting = weighting_in(headings[0]) if headings else None
        is_overruled = printed.is_weighted and weighting == "crude"
        roles = _roles(figures, cell, headings)
        if len(roles) < len(figures.numbers):
            return None
        for role, number in zip(roles, figures.numbers, strict=True):
            if role == "count" and weighting != "weighted":
                _add_count(printed, _whole(number), figures.denominator)
            elif role == "share" and not is_overruled:
                if printed.percent is not None and weighting != "weighted":
                    return None
                printed.percent, printed.rounding = number.value, number.rounding
                printed.lower = printed.upper = printed.error = None
                printed.is_weighted = weighting == "weighted"
                in_percent = "%" in cell.replace("95%", "") or any(map(_says_percent, headings))
                printed.scale = 100 if in_percent or number.value > 1 else 1
            elif role in ("lower", "upper", "error") and not is_overruled:
                setattr(printed, role, number.value)
        if figures.ranges and not is_overruled:
            printed.lower, printed.upper = (end.value for end in figures.ranges[0])
    if (printed.upper or 0) > 1 or printed.count is not None:  # beside a count, it is a percentage
        printed.scale = 100
    return None if printed.count is None and printed.percent is None else printed


def _says_percent(heading: str) -> bool:
    return bool(re.search(r"(?i)(?<!9[05])(?<!9[05] )%|per ?cent", heading))


def _add_count(printed: Printed, count: float, below: float | None) -> None:
    """Of two counts, the larger is the denominator."""
    if below is not None or printed.count is None:
        printed.count, printed.size = count, below
    else:
        printed.count, printed.size = sorted([count, printed.count])


def read_value(findings: Findings, given: str | float) -> Printed:
    text = re.sub(r" (?:out )?of (?=\d)", "/", tidied(given))
    text = re.sub(r"% ?/ ?", "% n = ", text)  # as in "84.8% of 328"
    sizes, rest = sizes_in(text), re.sub(r"[(\[] *[)\]]", "", SIZE.sub("", text)).strip(" ,;")
    rest = re.sub(r"[,;] *(?=[)\]])", "", re.sub(r"[,;]? (95 ?% ?ci.*\d%?)$", r" (\1)", rest))
    is_readable = len(sizes) < 2 and not re.match("[-<]", rest) and not has(rest, "iqr", "range")
    if re.search(r"(?<![\d.])(?!95)\d\d ?% ?c", rest):
        raise refusal("proportion.not-95", text=str(given))
    if not is_readable or not (printed := read_cells([(rest, [])])):
        raise refusal("proportion.unreadable", text=str(given))
    if printed.percent is None and printed.size is None:
        raise refusal("proportion.count-or-percent", text=rest)
    if SIZE.search(tidied(given)) and not (
        printed.size or printed.count or printed.lower is not None
    ):
        findings.say("proportion.size-or-count", text=str(given))
    printed.text, printed.size = str(given), printed.size or next(iter(sizes), None)
    return printed


def estimate_of(
    findings: Findings, group: str | None, printed: Printed, n: float | None
) -> tuple[Estimate, float | None, str]:
    """With the number of people where it is known, and how the interval was found."""
    count, percent, text = printed.count, printed.percent, printed.text
    if n and printed.size and n != printed.size:
        raise refusal("proportion.two-sizes", text=text, size=printed.size, n=n)
    size = printed.size or n
    if size is None and count and percent and printed.lower is None:
        size = round(count * printed.scale / percent)
        findings.messages += about(
            group, [message("proportion.size-implied", text=text, size=size)]
        )
    if count is not None and size is not None and not 0 <= count <= size <= MOST_PEOPLE:
        raise refusal("proportion.impossible", text=text)
    is_crude = count is not None and size and not printed.is_weighted
    if is_crude and percent is not None and printed.lower is None:
        assert count is not None and size
        if not printed.follows_from(size):
            raise refusal("proportion.contradicts", text=text, size=size, crude=count / size)
        percent = None  # the count has more digits
    if percent is None:
        assert count is not None
        if not size:
            raise refusal("proportion.size-needed", text=text)
        proportion = count / size
    else:
        proportion = percent / printed.scale
    if not 0 <= proportion <= 1:
        raise refusal("proportion.impossible", text=text)
    if printed.lower is not None and printed.upper is not None:
        lower, upper = printed.lower / printed.scale, printed.upper / printed.scale
        if not lower <= proportion <= upper <= 1 or upper - lower in (0, 1):
            raise refusal("proportion.bad-interval", text=text)
        return intervals.of_limits(proportion, lower, upper), size, "printed"
    if printed.error and 0 < proportion < 1:
        effective = proportion * (1 - proportion) * (printed.scale / printed.error) ** 2
        return intervals.of_count(proportion, effective), size, "error"
    if not size:
        raise refusal("proportion.size-needed", text=text)
    if printed.is_weighted and findings.design.design_effect == 1:
        findings.say("proportion.weighted-alone")
    return intervals.of_count(proportion, size / findings.design.design_effect), size, "jeffreys"
