"""How a user's model was sampled, and what is worked out from its draws."""

from dataclasses import dataclass

from jagswrap.storage.datatree import Pointwise


@dataclass(frozen=True, kw_only=True)
class Assumptions(Pointwise):
    dic: bool = False
    unlisted: tuple[str, ...] | None = None  # the pointwise nodes that get no estimates
    # As in the job. An unfinished fit has none of these.
    burn_in: int | None = None
    thin: int | None = None
    modules: tuple[str, ...] | None = None
