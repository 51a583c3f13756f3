"""The marks that several figures use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#666666")


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def line_style(index: int) -> dict[str, Any]:
    """Each series differs in more than its colour."""
    dashes = ("-", "--", "-.", (0, (1, 1)), (0, (6, 1.5)), (0, (3, 1, 1, 1, 1, 1)), (0, (2, 3)))
    return {"color": colour(index), "linestyle": dashes[index % len(dashes)]}


def point_style(index: int) -> dict[str, Any]:
    return {"color": colour(index), "marker": "s^Dv<>P"[index % 7], "ms": 4, "linestyle": ""}


def shortened(text: str, most: int = 45) -> str:
    """Cut from the middle, because long names often differ only at their ends."""
    if len(text) <= most:
        return text
    end = (most - 1) // 2
    return text[: most - 1 - end] + "…" + text[len(text) - end :]


def panels(figure: Figure, count: int, columns: int, **shared: Any) -> list[Axes]:
    columns = min(count, columns)
    grid = list(figure.subplots(-(-count // columns), columns, squeeze=False, **shared).flat)
    for spare in grid[count:]:
        spare.remove()
    return grid[:count]


def legend_above(
    figure: Figure,
    names: Sequence[str],
    style: Callable[[int], dict[str, Any]] = line_style,
    extra: Sequence[Any] = (),
) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], label=name, **style(index)) for index, name in enumerate(names)]
    figure.legend(handles=[*handles, *extra], loc="outside upper center", ncols=5, handlelength=3)


def log_scale(axes: Axes, which: str = "y", subs: Sequence[float] = (1, 3)) -> None:
    from matplotlib import ticker

    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(ticker.LogLocator(subs=subs))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def outline(draws: np.ndarray, step: float | None = None) -> tuple[np.ndarray, np.ndarray]:
    """A lightly smoothed histogram, scaled to a peak of 1. `step` is a discrete value's spacing."""
    low, high = np.quantile(draws, [0.001, 0.999], method="nearest")
    step = step or (high - low) / 60 or 1e-9 * max(1, abs(low))
    centres = low + step * np.arange(-2, round((high - low) / step) + 3)
    counts = np.histogram(draws, np.append(centres, centres[-1] + step) - step / 2)[0]
    height = np.convolve(counts, [1, 2, 1], "same")
    return centres, height / height.max()


def violin(
    axes: Axes, x: float, shape: tuple[np.ndarray, np.ndarray], width: float, fill: str
) -> None:
    y, half = shape[0], shape[1] * width / 2
    axes.fill_betweenx(y, x - half, x + half, color=fill, alpha=0.65, linewidth=0)
