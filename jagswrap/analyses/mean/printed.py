"""A mean as people print it: `5.7 (SD 5.9)`, `5.7 ± 5.9`, `5.7 (SE 0.25)`, `5.7 (5.2 to 6.2)`."""

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, stdtrit

from jagswrap.analyses.mean.moments import interval_of
from jagswrap.core.errors import refusal
from jagswrap.core.findings import Findings
from jagswrap.core.names import option
from jagswrap.inputs.amounts import NUMBER, number_in, read_amount, tidied
from jagswrap.inputs.tables.headings import SIZE, sizes_in
from jagswrap.inputs.vocabulary import has, pattern
from jagswrap.methods.distributions import Z
from jagswrap.methods.quantities.closed_form import Estimate

_FIGURES = re.compile(
    rf"(?P<mean>{NUMBER}) ?(?P<before>[^\d(\[±,;]*?) ?"
    rf"(?:[(\[±,; ]+(?P<first>{NUMBER})(?: ?(?:-|to|[,;] ) ?(?P<second>{NUMBER}))?[)\],; ]*)?"
    r"(?P<after>[a-z/]\D*(?:\d+ ?[a-z]+)?)?"
)


@dataclass
class Printed:
    text: str
    mean: float
    unit: str = ""
    sd: float | None = None
    error: float | None = None
    limits: tuple[float, float] | None = None
    size: float | None = None

    @property
    def form(self) -> str:
        return "interval" if self.limits else "error" if self.error else "sd"


def read_value(findings: Findings, given: str | float, sd: str | float | None) -> Printed:
    text = tidied(given)
    bare = pattern("interval", "mean", "sd", "error").sub(
        " ", SIZE.sub("", re.sub(r"^m\b", "", text))
    )
    bare = " ".join(re.sub(r"[(\[] *[)\]]|[=:]", " ", bare).split()).strip(" ,;")
    found = _FIGURES.fullmatch(bare)
    is_other = has(text, "median", "iqr", "range") or re.search(r"(?!95)\d\d ?% ?c", text)
    if not found or is_other or "%" in bare:
        raise refusal("mean.unreadable", text=str(given))
    printed = Printed(str(given), number_in(found["mean"]), found["before"] or found["after"] or "")
    printed.size = next(iter(sizes_in(text)), None)
    if found["second"]:
        printed.limits = number_in(found["first"]), number_in(found["second"])
        if not has(text, "interval"):
            findings.say("mean.taken-as", text=str(given), is_pair=True)
    elif found["first"] and (has(text, "error") or (sd is not None and not has(text, "sd"))):
        printed.error = number_in(found["first"])
    elif found["first"]:
        printed.sd = number_in(found["first"])
        if not has(text, "sd"):
            findings.say("mean.taken-as", text=str(given), is_pair=False)
    if sd is not None:
        if printed.sd is not None:
            raise refusal("mean.sd-twice", text=str(given))
        printed.sd = read_amount(sd, printed.unit or None, option.sd)[0]
    return printed


def estimates_of(printed: Printed, design_effect: float) -> tuple[Estimate, Estimate | None]:
    """The mean, and the SD where there is one."""
    mean, sd, size = printed.mean, printed.sd, printed.size
    if any(spread is not None and not 0 < spread < math.inf for spread in (sd, printed.error)):
        raise refusal("mean.no-spread", text=printed.text)
    effective = size and size / design_effect
    if printed.limits:
        lower, upper = printed.limits
        if not lower < mean < upper:
            raise refusal("mean.outside-interval", text=printed.text)
        is_skewed = lower > 0 and upper - mean > 1.1 * (mean - lower)
        estimate = Estimate.between(mean, lower, upper, "gamma" if is_skewed else "normal")
        error = (upper - lower) / (2 * Z)
    elif printed.error:
        error = printed.error
        estimate = interval_of(mean, Z * error, Z * error, is_positive=False)
    elif sd and effective and effective >= 2:
        error = sd / math.sqrt(effective)
        margin = float(stdtrit(effective - 1, 0.975)) * error
        estimate = interval_of(mean, margin, margin, is_positive=False)
    else:
        raise refusal("mean.spread-needed", text=printed.text, has_sd=bool(sd))
    if not sd and printed.error and effective:
        sd = error * math.sqrt(effective)
    if not sd:
        return estimate, None
    freedom = max((effective or (sd / error) ** 2) - 1, 1)
    lower, upper = (sd * np.sqrt(freedom / chdtri(freedom, [0.025, 0.975]))).tolist()
    return estimate, Estimate.between(sd, lower, upper, "lognormal")
