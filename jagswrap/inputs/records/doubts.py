"""A caution that an option would settle. `api.doubts` then tries that option."""

from collections.abc import Mapping
from typing import Any

from jagswrap.core.messages import Message, message

LEAST_MOVE = 0.01


def doubt(
    id: str, instead: Mapping[str, Any], /, least: float = LEAST_MOVE, **values: Any
) -> Message:
    """`instead` has the options for the other reading. If they move no estimate by the proportion
    `least`, it is no caution. Its text has a place for `moved`, which will say how far they do."""
    return message(id, instead=dict(instead), least=least, moved="", **values)
