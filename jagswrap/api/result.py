"""The one result type that every public function returns."""

import copy
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap.core import schema
from jagswrap.core.analysis import (
    analysis_of,
)
from jagswrap.core.errors import refusal, require_choice
from jagswrap.core.findings import Findings
from jagswrap.core.messages import Level
from jagswrap.core.names import PYTHON, Voice
from jagswrap.inputs.files.text import PathLike
from jagswrap.storage.ownership import note_replaced, refuse_input
from jagswrap.storage.writing import refuse_impossible_name, staged, write_csv

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class Result:
    """Estimates with their tables, posteriors, warnings and settings."""

    def __init__(self, findings: Findings, voice: Voice = PYTHON) -> None:
        self._findings, self._voice = findings, voice

    def summary(self) -> pd.DataFrame:
        """One row an estimate: case, quantity, unit, estimate, lower, upper, mcse, ess, rhat."""
        return self._findings.estimates

    @property
    def posteriors(self) -> "dict[str, xr.Dataset]":
        """Each case's draws, in ArviZ's layout."""
        return dict(self._findings.posteriors)

    @property
    def posterior(self) -> "xr.Dataset":
        """The draws of a single fit; or of several, their reported quantities along `case`."""
        import xarray as xr

        cases = self._findings.posteriors
        if not cases:
            raise AttributeError("This result has no posterior; use summary() and tables.")
        if len(cases) == 1:
            return next(iter(cases.values()))
        reported = {row["quantity"] for row in self._findings.rows}
        parts = [
            one[[name for name in one.data_vars if name in reported]] for one in cases.values()
        ]
        joined = xr.concat(parts, pd.Index(list(cases), name="case", dtype=object), join="outer")
        return joined.transpose("chain", "draw", "case", ...).drop_attrs()

    def to_datatree(self) -> "xr.DataTree":
        """For ArviZ: the posterior, with any log likelihood, replicates and observed data."""
        import xarray as xr

        from jagswrap.storage.datatree import pointwise_groups

        return xr.DataTree.from_dict(
            {"posterior": self.posterior, **pointwise_groups(self._findings)}
        )

    def to_stisim(self, draw: int | None = None) -> dict[str, Any]:
        """From `parameters`: the keywords of StructuredSexual, at the estimate or one draw."""
        return analysis_of("parameters").load("stisim", "keywords")(self._findings, draw)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables behind the report, named as their CSV files are; a step's as STEP/NAME."""
        return self._findings.tables | {
            f"{step}/{name}": table
            for step, own in self._findings.steps.items()
            for name, table in own.tables.items()
            if own.kind != "parameters"
        }

    @property
    def settings(self) -> dict[str, Any]:
        return self._findings.settings

    @property
    def notes(self) -> list[str]:
        """The assumptions that were made, and how the input was read."""
        return [one.text(self._voice) for one in self._findings.said if not one.is_caution]

    @property
    def warnings(self) -> list[str]:
        """Reasons for care, then any checks that failed."""
        return [one.text(self._voice) for one in self._findings.cautions]

    @property
    def passed(self) -> bool:
        """False where a check failed, so that the command would exit with status 1."""
        return self._findings.passed

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from jagswrap.report.contents import headline_for

        headline = [
            {"case": row["case"], "quantity": row["quantity"]}
            for row in headline_for(self._findings).rows
        ]
        rows = [
            {
                k: None if isinstance(v, float) and not math.isfinite(v) else v
                for k, v in row.items()
            }
            for row in self._findings.rows
        ]
        tables = {"tables": copy.deepcopy(self._findings.as_read)} if self._findings.as_read else {}
        if contents := self._findings.contents:
            tables = {"contents": copy.deepcopy(contents), "tables": [], **tables}
        messages = [
            {
                "id": one.id,
                "level": (Level.CAUTION if one.is_caution else one.level).value,
                "text": one.text(self._voice),
            }
            for one in self._findings.said
        ]
        said = {"warnings": self.warnings, "notes": self.notes, "messages": messages}
        return {"headline": headline, "estimates": rows, **said, **tables}

    def plot(self, name: str | None = None) -> "Figure":
        """The analysis's main figure, or the one whose files have this `name`."""
        from jagswrap.report.canvas import render
        from jagswrap.report.contents import page_for
        from jagswrap.report.fonts import fonts_for

        pictures = {picture.name: picture for picture in page_for(self._findings).pictures}
        if not pictures:
            raise refusal("api.no-figures")
        name = next(iter(pictures)) if name is None else name
        require_choice("name", name, pictures)
        return render(pictures[name], fonts_for(self._findings))

    def save(self, path: PathLike) -> None:
        """Save everything as NetCDF, for `jagswrap.load`.

        A name that ends in .csv gets the draws alone, and one in .rds gets them as a coda
        mcmc.list (for several fits, a list of these). From `read_table`, .csv gets the tidy table,
        and .toml the draft of a study.
        """
        path = Path(path).expanduser()
        suffix = path.suffix.lower()
        refuse_impossible_name(path)
        refuse_input(path, self._findings.sources)
        if path.is_dir():
            raise refusal("api.save-to-folder", path=path)
        is_draft = suffix == ".toml" and self._findings.kind == "read"
        if is_draft and path.exists() and path.stat().st_size:
            raise refusal("api.draft-exists", path=path)
        with staged(path.parent) as scratch:
            if is_draft:
                draft_study = analysis_of("study").load("draft", "draft_study")
                (scratch / path.name).write_text(draft_study(self._findings, path), "utf-8")
            else:
                self._writer(suffix)(self._findings, scratch / path.name)
        note_replaced(path)

    def _writer(self, suffix: str) -> Callable[[Findings, Path], None]:
        if suffix == ".csv" and schema.TIDY in self._findings:
            return lambda findings, path: write_csv(findings[schema.TIDY], path, "%.10g")
        if suffix == ".csv" and schema.PARAMETER_DRAWS in self._findings:
            return lambda findings, path: write_csv(findings[schema.PARAMETER_DRAWS], path)
        from jagswrap.storage import draws, netcdf

        if suffix not in (".csv", ".rds"):
            return netcdf.save
        if not self._findings.posteriors:
            raise refusal("api.no-draws")
        if suffix == ".csv":
            return draws.write_draws_csv
        return lambda findings, path: draws.write_coda(findings.posteriors, path)

    def export(self, folder: PathLike) -> None:
        """Write the models, data, starting values and run.R, which repeats the fits in rjags."""
        from jagswrap.storage.export import write_export

        if self._findings.steps:
            raise refusal("api.export-a-study")
        if not self._findings.runs:
            raise refusal("api.nothing-to-export")
        write_export(self._findings, Path(folder).expanduser())

    def report(self, folder: PathLike, *, html: bool = True) -> None:
        """Write what `--out` writes: result.nc, CSV tables and, with `html`, the report."""
        from jagswrap.report.folder import write_folder

        write_folder(self._findings, Path(folder).expanduser(), html, self._voice)

    def show(self, *, verbose: bool = False) -> None:
        """Print the answer and its cautions; if `verbose`, the main tables and every note too."""
        print(self._text(verbose), flush=True)

    def _text(self, verbose: bool) -> str:
        from jagswrap.report.contents import page_for
        from jagswrap.report.terminal import text_of

        return text_of(page_for(self._findings), self._findings, self._voice, verbose)

    def _repr_html_(self) -> str:
        from jagswrap.report.contents import page_for
        from jagswrap.report.html import to_html

        return to_html(page_for(self._findings), self._findings, self._voice)

    def __repr__(self) -> str:
        return self._text(verbose=False)


def findings_of(result: "Result | PathLike") -> Findings:
    return (result if isinstance(result, Result) else load(result))._findings


def load(path: PathLike) -> Result:
    """Open a saved result, from this release or any earlier one.

    Args:
        path: A NetCDF file, or an output folder that holds result.nc.

    Returns:
        The Result, as it was saved.

    Examples:
        >>> jagswrap.replicate("duration-sampling").save("sampling.nc")
        >>> jagswrap.load("sampling.nc").passed
        True
    """
    from jagswrap.storage import netcdf

    path = Path(path).expanduser()
    return Result(netcdf.load(path / "result.nc" if path.is_dir() else path))
