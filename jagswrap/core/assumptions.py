"""What a result rests on, as frozen and typed values. Each analysis adds a class of its own.

The public `Result.settings` is these fields under their own names, so a field may be added but not
renamed. One that has a default is left out of `settings` for as long as it keeps that default.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self, get_args, get_origin, get_type_hints


@dataclass(frozen=True)
class Saved:
    @classmethod
    def restored(cls, saved: Mapping[str, Any]) -> Self:
        """From JSON's types. What an earlier release did not save is the default, or else None."""
        kinds = get_type_hints(cls)
        values = {
            one.name: _as_declared(saved.get(one.name), kinds[one.name])
            for one in dataclasses.fields(cls)
            if one.name in saved or _default(one) is dataclasses.MISSING
        }
        return cls(**values)

    @classmethod
    def of_settings(cls, settings: Mapping[str, Any]) -> Self:
        """From a file of format 4 or earlier. Override it where these held text as it was typed."""
        return cls.restored(settings)

    @property
    def settings(self) -> dict[str, Any]:
        values = dataclasses.asdict(self)
        return {
            one.name: list(value) if isinstance(value, tuple) else value
            for one in dataclasses.fields(self)
            if (value := values[one.name]) != _default(one)
        }


def _default(one: dataclasses.Field[Any]) -> Any:
    return one.default if one.default_factory is dataclasses.MISSING else one.default_factory()


def _as_declared(value: Any, kind: Any) -> Any:
    is_tuple = any(get_origin(one) is tuple for one in (kind, *get_args(kind)))
    return tuple(value) if is_tuple and isinstance(value, list) else value


@dataclass(frozen=True)
class Origin(Saved):
    """Where the data came from, and the call that analysed them."""

    table: str | None = None  # the name of a published table's file
    records: str | None = None  # or of a file of individual records
    caption: str = ""
    row: str = ""  # of that table, with its heading, if only one was read
    found_on_page: int | None = None
    call: str | None = None
    inputs: Mapping[str, str] = field(default_factory=dict)  # the SHA-256 of each file opened
    # For a step of a study
    source: str | None = None  # the user's citation
    label: str | None = None  # the user's name for it in a paper
    heading: str | None = None  # and for its part of the paper's table
    duration_step: str | None = None  # the step that assumes its duration of partnerships
    source_of_durations: str | None = None
    keys: Mapping[str, Any] = field(default_factory=dict)
    models: Mapping[str, str] = field(default_factory=dict)  # likewise, of each JAGS file
    fingerprint: str | None = None  # of everything that its numbers depend on

    @property
    def settings(self) -> dict[str, Any]:
        return {"inputs": {}} | super().settings


@dataclass(frozen=True)
class Design(Saved):
    """The survey's design, and who was selected. The first four are columns."""

    weight: str | None = None
    degree: str | None = None
    strata: str | None = None
    psu: str | None = None
    design_effect: float = 1.0
    where: str | None = None
    preset: str | None = None


@dataclass(frozen=True)
class Sampling(Saved):
    """How the draws or the bootstrap samples were made."""

    seed: int | None = None
    bootstrap: int | None = None
    chains: int | None = None
    adapt: int | None = None
    iterations: int | None = None
    engine: str | None = None
    effective_draws_wanted: int | None = None
