"""The work that goes on for one open study. It outlasts a reload, and ends with the last tab."""

import asyncio
import copy
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from jagswrap.app import running, sources
from jagswrap.app.checking import held_back
from jagswrap.app.fields import voice_for
from jagswrap.app.helper import Helper
from jagswrap.app.kept import OWN, PICTURES, STUDY, Kept, write
from jagswrap.app.labels import labels_of
from jagswrap.app.messages import Fault
from jagswrap.app.running import Answer, Effort, Order
from jagswrap.app.sources import Listing
from jagswrap.core.errors import JagswrapError, refusal
from jagswrap.studies.options import PARAMETERS

MOST_DESKS = 8  # the helpers of each hold about 400 MB
SECONDS_FOR_A_RELOAD = 5
RUNNING = f"{OWN}/running"


class Desk:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tabs = 0
        self.answer, self.answered = Answer(), ""  # with the stamp of the study that gave it
        self.listings: dict[str, Listing] = {}  # by the source's path
        self.reading: dict[str, str] = {}  # the progress of each source that is being read
        self.effort, self.progress = Effort.REFRESH, ""  # of the run that goes on
        self.changes = 0  # to any of these
        # Two, so that a table opens while another is fitted
        self._reader = Helper([sources.__name__])
        self._fitter = Helper([running.__name__, "jagswrap.report.canvas", "arviz_stats", "xarray"])
        self._readings: dict[str, asyncio.Task[None]] = {}
        self._run: asyncio.Task[None] | None = None
        self._wanted: Effort | None = None

    def keep_up(self, kept: Kept) -> None:
        """Start a run if one was asked for, or the answer is out of date."""
        if self._run and not self._run.done():
            return
        if self._wanted is not None or kept.stamp != self.answered:
            self.effort, self._wanted = self._wanted or Effort.REFRESH, None
            self._run = asyncio.create_task(self._answer(kept))

    def ask_for(self, effort: Effort) -> None:
        self._wanted = max(effort, self._wanted or effort)
        self.answer.no_report = None

    @property
    def is_fitting(self) -> bool:
        return bool(self._wanted or self.effort)

    def stop_fitting(self) -> None:
        self._wanted = None
        if self._run and self.effort:
            self._run.cancel()

    async def _answer(self, kept: Kept) -> None:
        def show(text: str) -> None:
            self.progress, self.changes = text, self.changes + 1

        stamp = kept.stamp
        try:
            found = await self._run_of(kept, show)
            self.answer = Answer({"": found}) if isinstance(found, Fault) else found
            self.answered = stamp
            if self.effort == Effort.REPORT and not (self.answer.faults or self.answer.no_report):
                (now := Kept(self.folder)).notes.reported = stamp
                now.save()
        except (OSError, JagswrapError) as error:
            fault = Fault.said("app.not-saved", folder=self.folder, cause=error)
            self.answer, self.answered = Answer({"": fault}), stamp
        finally:
            shutil.rmtree(self.folder / RUNNING, ignore_errors=True)
            self.effort = Effort.REFRESH
            show("")

    async def _run_of(self, kept: Kept, show: Callable[[str], None]) -> Answer | Fault:
        if not kept.steps.keys() - {PARAMETERS}:
            is_asked = self.effort == Effort.REPORT
            return Answer(no_report=Fault.said("app.nothing-to-report") if is_asked else None)
        return await self._fitter.do(running.run, order_for(kept, self.effort), progress=show)

    def read(self, kept: Kept, path: str) -> None:
        self.stop_reading(path)
        self.listings.pop(path, None)
        self.reading[path] = ""
        self._readings[path] = asyncio.create_task(self._list(kept, path))

    def stop_reading(self, path: str) -> None:
        if task := self._readings.pop(path, None):
            task.cancel()
            self.listings[path] = Listing(fault=Fault.said("app.reading-stopped", is_to_do=True))
        self.reading.pop(path, None)

    async def _list(self, kept: Kept, path: str) -> None:
        def show(text: str) -> None:
            self.reading[path], self.changes = text, self.changes + 1

        source = copy.deepcopy(kept.notes.sources[path])
        file = kept.file(path) or self.folder / OWN / source.name  # then the reader finds none
        found = await self._reader.do(sources.list_variables, file, source, progress=show)
        self.listings[path] = Listing(fault=found) if isinstance(found, Fault) else found
        del self.reading[path], self._readings[path]
        self.changes += 1

    def keep_pictures(self, path: str, names: list[str]) -> None:
        for name in names:
            write(self.folder / PICTURES / name, self.listings[path].pictures[name])

    def stop_all(self) -> None:
        for task in filter(None, [self._run, *self._readings.values()]):
            task.cancel()

    def close(self) -> None:
        self.stop_all()
        self._reader.close()
        self._fitter.close()


def order_for(kept: Kept, effort: Effort) -> Order:
    """With a copy of the study, so that an edit cannot change a file between two readings of it."""
    shutil.rmtree(to := kept.folder / RUNNING, ignore_errors=True)
    for path in kept.inputs():
        (to / path).parent.mkdir(parents=True, exist_ok=True)
        try:
            os.link(kept.folder / path, to / path)
        except OSError:
            shutil.copyfile(kept.folder / path, to / path)
    write(to / STUDY, str(kept.text))
    steps = kept.steps
    grids = [name for name, step in steps.items() if kept.form_of(step)]
    files = {Path(path).name: one.name for path, one in kept.notes.sources.items()}
    files |= {Path(steps[name].values["table"]).name: "" for name in grids}
    return Order(
        kept.folder,
        to,
        effort,
        held={name: fault for name, step in steps.items() if (fault := held_back(kept, step))},
        unchecked=[name for name in grids if kept.notes_on(name).needs_a_check],
        voices={name: voice_for(step, name in grids, files) for name, step in steps.items()},
        steps=steps,
        labels=labels_of(kept),
        grids=grids,
    )


class Desks:
    """One for each study that a tab has open."""

    def __init__(self) -> None:
        self._open: dict[Path, Desk] = {}

    def in_use(self) -> list[str]:
        return [folder.name for folder, desk in self._open.items() if desk.tabs]

    def take(self, folder: Path) -> Desk:
        if folder not in self._open:
            if len(self.in_use()) >= MOST_DESKS:
                raise refusal("app.crowded", most=MOST_DESKS)
            self._open[folder] = Desk(folder)
        self._open[folder].tabs += 1
        return self._open[folder]

    def leave(self, desk: Desk, at_once: bool = False) -> None:
        def close_if_unused() -> None:
            if not desk.tabs and self._open.get(desk.folder) is desk:
                self._open.pop(desk.folder).close()

        desk.tabs -= 1
        if at_once:
            close_if_unused()
        else:
            asyncio.get_running_loop().call_later(SECONDS_FOR_A_RELOAD, close_if_unused)

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()
