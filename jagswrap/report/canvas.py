"""Draw a picture in the house style. Matplotlib is slow to load, so pages do not import this."""

import contextlib
import io
import warnings
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from jagswrap.core.findings import Findings
from jagswrap.report.contents import page_for
from jagswrap.report.fonts import fonts_for
from jagswrap.report.kept_figures import mark_of
from jagswrap.report.page import Picture

_STYLE: Any = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.7,
    "lines.linewidth": 1.4,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "savefig.dpi": 300,
    "text.parse_math": False,  # a "$" in a user's label is a dollar sign
}


class _Figure(Figure):
    fonts: Sequence[str]

    def show(self, warn: bool = True) -> None:
        """pyplot adopts the figure only now, so that one which is never shown opens no window."""
        from matplotlib import pyplot

        with house_style(self.fonts):
            if self.canvas.manager is None or self not in map(pyplot.figure, pyplot.get_fignums()):
                pyplot.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
            pyplot.show()

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with house_style(self.fonts):
            self.savefig(image, format="png", dpi=120)
        return image.getvalue()


@contextlib.contextmanager
def house_style(fonts: Sequence[str]) -> Iterator[None]:
    with matplotlib.rc_context(_STYLE | {"font.family": fonts}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def render(picture: Picture, fonts: Sequence[str]) -> Figure:
    with house_style(fonts):
        figure = _Figure(figsize=picture.size, layout="constrained")
        figure.fonts = fonts
        picture.draw(figure)
    return figure


def write_pictures(findings: Findings, folder: Path) -> None:
    """Those that the folder lacks."""
    fonts = fonts_for(findings)
    for picture in page_for(findings).pictures:
        if not (folder / f"{picture.name}.pdf").exists():
            _write_picture(picture, folder, fonts, mark_of(picture, findings))


def _write_picture(picture: Picture, folder: Path, fonts: Sequence[str], mark: str) -> None:
    """As PNG and PDF. With any layout engine in place, each would be drawn twice."""
    figure = render(picture, fonts)
    with house_style(fonts):
        FigureCanvasAgg(figure)
        figure.set_dpi(_STYLE["savefig.dpi"])
        ConstrainedLayoutEngine().execute(figure)
        figure.set_layout_engine(None)
        # Plots are runs of one colour, which this packs sooner and smaller than the default.
        figure.savefig(
            folder / f"{picture.name}.png",
            pil_kwargs={"compress_type": zlib.Z_RLE},
            metadata={"Comment": mark},
        )
        figure.savefig(folder / f"{picture.name}.pdf")
