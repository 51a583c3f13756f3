"""The survey bootstrap, as a multiplier on each sampling unit's weight."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from jagswrap.core.errors import refusal
from jagswrap.core.messages import Message, message
from jagswrap.inputs.records.exclusions import unless_few
from jagswrap.sampling.job import stream

BATCH, MOST_IN_A_BATCH = 40, 4_000_000  # samples, and their multipliers


@dataclass(frozen=True)
class Bootstrap:
    samples: int
    seed: int
    strata: np.ndarray  # of each sampling unit
    progress: Callable[[int, int], None] | None = None
    design_effect: float = 1.0  # drawing so many times fewer units multiplies the variance by it

    def __post_init__(self) -> None:
        freedom = np.bincount(self.strata) - 1
        reached = freedom.sum() / max(1, self._drawn[freedom > 0].sum())
        if self.samples and freedom.any() and abs(reached / self.design_effect - 1) > 0.15:
            raise refusal("records.too-few-units", effect=self.design_effect)

    @property
    def _drawn(self) -> np.ndarray:
        freedom = np.bincount(self.strata) - 1
        return np.maximum(np.round(freedom / self.design_effect), 1).astype(int)

    def multipliers(self) -> Iterator[np.ndarray]:
        """Batches of (unit, sample). As Rao and Wu do, draw n - 1 of a stratum's n units and
        scale up: drawing n would understate the variance where strata have few units."""
        random = stream(self.seed, "bootstrap")
        members = np.argsort(self.strata, kind="stable")
        sizes = np.bincount(self.strata)
        drawn = self._drawn
        starts, widths = (np.repeat(each, drawn) for each in (np.cumsum(sizes) - sizes, sizes))
        scale = (sizes / drawn)[self.strata, None]
        places = np.argsort(members)
        batch = int(np.clip(MOST_IN_A_BATCH // len(members), 4, BATCH))
        for done in range(0, self.samples, batch):
            counts = np.empty((min(batch, self.samples - done), len(members)), dtype=np.int32)
            for row in counts:
                picks = starts + (random.random(len(widths)) * widths).astype(int)
                row[:] = np.bincount(picks, minlength=len(members))
            yield np.take(counts.T, places, axis=0) * scale
            if self.progress:
                self.progress(done + len(counts), self.samples)

    def replicates[K](
        self, statistics: Mapping[K, Callable[[np.ndarray], np.ndarray]]
    ) -> dict[K, np.ndarray]:
        """Each statistic of the multipliers, with the estimate and then the samples as columns."""
        everyone = np.ones((len(self.strata), 1))
        batches = {key: [of(everyone)] for key, of in statistics.items()}
        for multipliers in self.multipliers():
            for key, of in statistics.items():
                batches[key].append(of(multipliers))
        return {key: np.hstack(batches.pop(key)) for key in statistics}

    def cautions(self) -> list[Message]:
        lonely = int((np.bincount(self.strata) == 1).sum())
        caution = message("records.lonely-strata", count=lonely, total=len(self.strata))
        return [unless_few(caution)] if lonely else []


def percentile_interval(samples: np.ndarray) -> np.ndarray:
    """The 95% percentile interval along the last axis, ignoring NaN. Infinite limits become NaN."""
    if not samples.shape[-1]:
        return np.full((2, *samples.shape[:-1]), np.nan)
    ordered, counts = np.sort(samples), (~np.isnan(samples)).sum(axis=-1, keepdims=True)
    places = np.maximum(np.ceil(counts * np.array([0.025, 0.975]) - 1e-9).astype(int) - 1, 0)
    ends = np.moveaxis(np.take_along_axis(ordered, places, axis=-1), -1, 0)
    return np.where(np.isinf(ends), np.nan, ends)
