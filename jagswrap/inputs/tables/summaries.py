"""A published mean, median and quartiles, beside a table or in place of one."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from jagswrap.core.errors import refusal
from jagswrap.core.names import Name, option
from jagswrap.inputs.tables.labels import End
from jagswrap.inputs.vocabulary import UNIT_WORD, folded, unit_of

LEVELS = {"median": 0.5, "q1": 0.25, "q3": 0.75}

type Quartiles = str | tuple[str | float, str | float]


@dataclass(frozen=True)
class Summaries:
    """Each figure keeps its unit and its last printed digit."""

    mean: End | None = None
    quantiles: dict[float, End] = field(default_factory=dict)  # by rising level
    sd: End | None = None

    def __bool__(self) -> bool:
        return bool(self.mean or self.quantiles)

    def named(self) -> dict[str, End | None]:
        quantiles = {name: self.quantiles.get(level) for name, level in LEVELS.items()}
        return {"mean": self.mean, "sd": self.sd, **quantiles}

    @classmethod
    def from_named(cls, figures: Mapping[str, End | None]) -> "Summaries":
        levels = {level: figure for name, level in LEVELS.items() if (figure := figures.get(name))}
        return cls(figures.get("mean"), dict(sorted(levels.items())), figures.get("sd"))

    def overruled_by(self, typed: "Summaries") -> "Summaries":
        named = {name: figure for name, figure in typed.named().items() if figure}
        return self.from_named(self.named() | named)

    @property
    def in_order(self) -> bool:
        return all(a.size <= b.size for a, b in itertools.pairwise(self.quantiles.values()))


def _figure(given: str | float, name: Name, unit: str | None, timed: bool) -> End:
    text = folded(str(given)).strip().replace(",", ".")
    match = re.fullmatch(rf"(\d+(?:\.\d+)?|\.\d+) ?({UNIT_WORD if timed else ''})?", text)
    if not match or float(match[1]) > 100_000:
        raise refusal("tables.not-a-summary", name=name, is_time=timed, text=str(given))
    step = 10.0 ** -len(match[1].partition(".")[2])
    return End(float(match[1]), False, unit_of(match[2] or "") or unit, step)


def read_summaries(
    mean: str | float | None,
    median: str | float | None,
    quartiles: Quartiles | None,
    unit: str | None,
    sd: str | float | None = None,
) -> Summaries:
    """`unit` is that of bare numbers for times, and None for counts."""
    timed, figures = unit is not None, dict[str, End]()
    if quartiles is not None:
        parts = list(quartiles) if isinstance(quartiles, tuple | list) else []
        parts = parts or re.split(r"\s*(?:[-–—;,]|\bto\b)\s*", str(quartiles).strip(" ()[]"))
        if len(parts) != 2:
            raise refusal("tables.not-quartiles", quartiles=str(quartiles))
        figures["q3"] = _figure(parts[1], option.quartiles, unit, timed)
        figures["q1"] = _figure(parts[0], option.quartiles, figures["q3"].unit, timed)
    if median is not None:
        figures["median"] = _figure(median, option.median, unit, timed)
    if mean is not None:
        figures["mean"] = _figure(mean, option.mean, unit, timed)
    if sd is not None:
        if mean is None:
            raise refusal("tables.sd-without-mean")
        figures["sd"] = _figure(sd, option.sd, figures["mean"].unit, timed)
    summaries = Summaries.from_named(figures)
    if not summaries.in_order:
        raise refusal("tables.summaries-out-of-order")
    if summaries.mean and not summaries.mean.value:
        raise refusal("tables.zero-mean")
    return summaries
