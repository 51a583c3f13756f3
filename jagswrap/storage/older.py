"""Bring what formats 1 to 4 saved into today's form. Nothing else knows how they differ."""

from collections.abc import Mapping
from typing import Any

from jagswrap.core.assumptions import Saved
from jagswrap.core.messages import Level, verbatim

_LEVELS = {"warnings": Level.CAUTION, "failures": Level.FAILURE, "notes": Level.LOG}


def upgraded(record: dict[str, Any], classes: Mapping[str, type[Saved]]) -> dict[str, Any]:
    """They held untyped `settings`, and messages that were only words."""
    settings = record.pop("settings")
    messages = [verbatim(text, level) for key, level in _LEVELS.items() for text in record.pop(key)]
    facts = settings | {"notes": [one.text() for one in messages]}  # some were only in a note
    typed = {name: kind.of_settings(facts) for name, kind in classes.items()}
    others = {"given": settings, "messages": messages, "contents": settings.get("contents", [])}
    return record | typed | others
