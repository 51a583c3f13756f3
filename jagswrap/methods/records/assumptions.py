"""What every analysis of individual records saves about how they were read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from jagswrap.core.assumptions import Saved
from jagswrap.core.names import option
from jagswrap.inputs.spans import parse_span

_NOTES_OF_MERGING = ("were merged with it as episodes", "Follow-up visits were linked")


def months_in(typed: str | None, name: str) -> float | None:
    return None if typed is None else parse_span(typed, option[name])


@dataclass(frozen=True, kw_only=True)
class RecordAssumptions(Saved):
    window_months: float | None
    by: tuple[str, ...]
    to_interview: bool = False
    clip_months: float | None = None
    ongoing_if: str | None = None
    # What was done to the records: two rules of a preset, and the joining of a partner's rows
    first_spouses_dated: bool = False
    spouses_ongoing: bool = False
    rows_merged: bool = False

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Self:
        spans = {
            f"{name}_months": parse_span(settings[name], option[name], "years", zero=True)
            for name in ("window", "clip", "hiatus", "horizon")
            if settings.get(name)
        }
        merged = any(words in note for note in settings["notes"] for words in _NOTES_OF_MERGING)
        return cls.restored({**settings, **spans, "rows_merged": merged})
