"""Find where a noisy simulator meets its targets, by iterated statistical linearisation.

Each round runs an ensemble around the present point, regresses the misfits on the dials, and takes
a Gauss-Newton step. The dials have standard normal priors, which settle what the targets do not.
"""

from collections.abc import Callable

import numpy as np

WIDEST, NARROWEST = 0.6, 0.12  # the ensemble's SD in the first round, and in the last
LONGEST_STEP = 2.2
USUAL_ROUND = 10


def round_sizes(runs: int, dials: int) -> list[int]:
    """The first round alone must determine every slope."""
    first = max(dials + 2, min(2 * dials, runs // 4))
    rounds = max(2, round((runs - first) / USUAL_ROUND))
    return [first, *map(len, np.array_split(range(runs - first), rounds))]


def _ensemble(size: int, dials: int, random: np.random.Generator) -> np.ndarray:
    """Centred and orthogonal, so that few runs cover every direction."""
    left, _, right = np.linalg.svd((z := random.normal(size=(size, dials))) - z.mean(axis=0), False)
    rank = min(size - 1, dials)
    return left[:, :rank] @ right[:rank] * np.sqrt(size * dials / rank)


def _step(centre: np.ndarray, points: np.ndarray, misfits: np.ndarray, width: float) -> np.ndarray:
    distance = ((points - centre) ** 2).mean(axis=1) / width**2
    root_weights = 1 / (1 + distance[:, None])
    design = np.column_stack([np.ones(len(points)), points - centre])
    fit = np.linalg.lstsq(design * root_weights, misfits * root_weights)[0]
    misfit, slopes = fit[0], fit[1:]
    curvature, gradient = slopes @ slopes.T + np.eye(len(centre)), slopes @ misfit + centre
    damping = 0.0
    while True:
        step = -np.linalg.solve(curvature + damping * np.eye(len(centre)), gradient)
        if np.linalg.norm(step) <= LONGEST_STEP * np.sqrt(width / WIDEST):
            return step
        damping = 1.5 * damping + 0.2


def search(
    misfits_at: Callable[[np.ndarray], np.ndarray],
    dials: int,
    runs: int,
    random: np.random.Generator,
) -> np.ndarray:
    """`misfits_at` takes (run, dial), and gives (run, target) in units of what is tolerable."""
    sizes = round_sizes(runs, dials)
    centre, points, misfits = np.zeros(dials), [], []
    for size, width in zip(sizes, np.linspace(WIDEST, NARROWEST, len(sizes)), strict=True):
        points.append(centre + width * _ensemble(size, dials, random))
        misfits.append(misfits_at(points[-1]))
        centre = centre + _step(centre, np.vstack(points), np.vstack(misfits), width)
    return centre
