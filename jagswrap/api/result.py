"""The one result type that every public function returns."""

import copy
import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from jagswrap import schema
from jagswrap.errors import InputError, require_choice
from jagswrap.findings import Findings
from jagswrap.inputs.files.text import PathLike
from jagswrap.options.keywords import in_python
from jagswrap.storage.ownership import note_replaced, refuse_input
from jagswrap.storage.writing import refuse_impossible_name, staged, write_csv

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class Result:
    """Estimates with their tables, posteriors, warnings and settings."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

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
        from jagswrap.methods.parameters.stisim import keywords

        return keywords(self._findings, draw)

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
        return dict(self._findings.settings)

    @property
    def notes(self) -> list[str]:
        """How the input was read."""
        return list(self._findings.notes)

    @property
    def warnings(self) -> list[str]:
        """Reasons for care, then any checks that failed."""
        return [*self._findings.warnings, *self._findings.failures]

    @property
    def passed(self) -> bool:
        """False where a check failed, so that the command would exit with status 1."""
        return not self._findings.failures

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
        if contents := self._findings.settings.get("contents"):
            tables = {"contents": copy.deepcopy(contents), "tables": [], **tables}
        messages = {"warnings": self.warnings, "notes": self.notes}
        return {"headline": headline, "estimates": rows, **messages, **tables}

    def plot(self, name: str | None = None) -> "Figure":
        """The report's first figure, or the one whose files have this `name`."""
        from jagswrap.report.canvas import render
        from jagswrap.report.contents import page_for
        from jagswrap.report.fonts import fonts_for

        pictures = {picture.name: picture for picture in page_for(self._findings).pictures}
        if not pictures:
            raise InputError("This result has no figures; use summary() and tables.")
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
            raise InputError(f"{path} is a folder. Name a file, or fill a folder with report().")
        is_draft = suffix == ".toml" and self._findings.kind == "read"
        if is_draft and path.exists() and path.stat().st_size:
            raise InputError(f"{path} exists, and a draft never replaces a study. Name a new file.")
        with staged(path.parent) as scratch:
            if is_draft:
                from jagswrap.report.draft import draft_study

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
            raise InputError("This result has no draws. Save it as .nc, or use report().")
        if suffix == ".csv":
            return draws.write_draws_csv
        return lambda findings, path: draws.write_coda(findings.posteriors, path)

    def export(self, folder: PathLike) -> None:
        """Write the models, data, starting values and run.R, which repeats the fits in rjags."""
        from jagswrap.storage.export import write_export

        if self._findings.steps:
            raise InputError("A study cannot be exported. Fit the step alone, and export that.")
        if not self._findings.runs:
            raise InputError("This result holds no JAGS fit, so there is nothing to export.")
        write_export(self._findings, Path(folder).expanduser())

    def report(self, folder: PathLike, *, html: bool = True) -> None:
        """Write what `--out` writes: result.nc, CSV tables and, with `html`, the report."""
        from jagswrap.report.folder import write_folder

        write_folder(self._findings, Path(folder).expanduser(), html)

    def show(self) -> None:
        """Print the answer, any warnings and the main tables, as the command does."""
        from jagswrap.report import terminal
        from jagswrap.report.contents import page_for

        terminal.show(page_for(self._findings), self._findings.notes, self.warnings)

    def _repr_html_(self) -> str:
        from jagswrap.report.contents import page_for
        from jagswrap.report.html import to_html

        return to_html(page_for(self._findings), self._findings)

    def __repr__(self) -> str:
        from jagswrap.report.contents import headline_for

        answer = " ".join(headline_for(self._findings).sentences)
        lines = [in_python(text) for text in (answer, *(f"Warning: {w}" for w in self.warnings))]
        if self._findings.rows:
            table = self.summary().to_string(index=False, max_rows=40, float_format="{:.4g}".format)
            lines += ["", table]
        return "\n".join(lines)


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
