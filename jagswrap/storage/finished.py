"""The steps of a study that have been fitted already, each known by its fingerprint."""

import contextlib
import os
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from jagswrap.core.errors import InputError
from jagswrap.core.findings import Findings
from jagswrap.storage import netcdf
from jagswrap.storage.writing import staged

_SUBFOLDER = ".finished-steps"  # holds them until the study's own result.nc does


class FinishedSteps:
    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._known: dict[str, Findings] = {}
        self._by_name: dict[str, Findings] = {}  # in the last study that was saved
        if folder:
            for path in (folder / "result.nc", *_interim_files(folder)):
                with contextlib.suppress(InputError):  # then its steps are fitted again
                    saved = netcdf.load(path)
                    self._by_name |= saved.steps
                    for step in (saved, *saved.steps.values()):
                        self._known[step.origin.fingerprint or ""] = step

    def get(self, fingerprint: str) -> Findings | None:
        return self._known.get(fingerprint)

    def named(self, name: str) -> Findings | None:
        step = self._by_name.get(name)
        return step if step and step.origin.fingerprint else None

    def add(self, fingerprint: str, step: Findings) -> None:
        step.origin = replace(step.origin, fingerprint=fingerprint)
        self._known[fingerprint] = step
        if self.folder:
            with staged(self.folder / _SUBFOLDER) as scratch:
                netcdf.save(step, scratch / f"{fingerprint}.nc")

    def keep_latest(self, most: int, in_use: Collection[str]) -> None:
        """Of the steps that are not in use. Each one that is kept makes the next run slower."""
        found = _interim_files(self.folder) if self.folder else []
        unused = sorted((path for path in found if path.stem not in in_use), key=os.path.getmtime)
        for path in unused[:-most]:
            path.unlink()


def _interim_files(folder: Path) -> list[Path]:
    found = (folder / _SUBFOLDER).glob("*.nc")
    return sorted(path for path in found if re.fullmatch("[0-9a-f]{64}", path.stem))


def remove_interim_files(folder: Path) -> None:
    with contextlib.suppress(OSError):
        for path in _interim_files(folder):
            path.unlink()
        (folder / _SUBFOLDER).rmdir()
