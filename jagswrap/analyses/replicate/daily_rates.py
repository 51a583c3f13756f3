"""A user's own daily chances of gaining and losing partners, for Morris & O'Gorman's simulation."""

import dataclasses
from collections.abc import Mapping

from jagswrap.analyses.concurrency.histories import Rates
from jagswrap.core.errors import InputError, require_between
from jagswrap.core.options.declare import names_in
from jagswrap.inputs.files.text import PathLike
from jagswrap.inputs.model_data.model_text import ModelText
from jagswrap.inputs.model_data.reader import ValueReader

MOST_DAILY_CHANCE = 0.2


def read_rates(given: Mapping[str, float] | PathLike | None) -> Rates:
    known = [field.name for field in dataclasses.fields(Rates)]
    reader = ValueReader(ModelText(" ".join(known)))
    values = reader.data(names_in(given) if isinstance(given, str) and "=" in given else given)
    if reader.warnings or any(value.size != 1 for value in values.values()):
        raise InputError(f"--rates takes one number for any of {', '.join(known)}, and no others.")
    for name, value in values.items():
        most = 1 if name == "spousal" else MOST_DAILY_CHANCE
        require_between(f"In --rates, {name}", value.item(), 0, most)
    return Rates(**{name: value.item() for name, value in values.items()})
