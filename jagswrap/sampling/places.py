"""Starting values for models that sample through `place[]`, as models/README.md describes."""

from typing import Any

import numpy as np

SPAN = 0.01  # of each place; far below the first step of JAGS's slice sampler, which is 1


def start_at_places(count: int, random: np.random.Generator) -> dict[str, Any]:
    return {"place": SPAN * random.uniform(0.3, 0.7, count)}
