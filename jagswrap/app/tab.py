"""One browser tab: which study it shows, and which part of that."""

import contextlib
from collections.abc import Iterator, Mapping

from jagswrap.app.desk import Desks
from jagswrap.app.helper import own_fault
from jagswrap.app.kept import Kept, Shelf
from jagswrap.app.messages import Fault, PageVoice
from jagswrap.core.errors import JagswrapError


class Tab:
    def __init__(self, shelf: Shelf, desks: Desks, address: Mapping[str, str]) -> None:
        """With no study named, it opens the latest, unless another tab has that."""
        self.shelf, self._desks = shelf, desks
        # With both, a table of the source is being chosen for the step.
        self.step, self.source = address.get("step", ""), address.get("source", "")
        self.moves = 0  # to another part; a step that is only renamed stays in view as it is
        self.faults: list[Fault] = []  # of the last action
        self._renamed: dict[str, str] = {}  # for an edit that was typed under a step's old name
        name = address.get("study", "")
        if not shelf.may_open(name):
            latest = [one for one in shelf.names()[:1] if one not in desks.in_use()]
            name = latest[0] if latest else self.new_name()
        self.desk = desks.take(shelf.folder / name)

    @property
    def address(self) -> dict[str, str]:
        parts = {"study": self.desk.folder.name, "step": self.step, "source": self.source}
        return {key: value for key, value in parts.items() if value}

    def kept(self) -> Kept:
        return Kept(self.desk.folder)

    def new_name(self) -> str:
        return self.shelf.new_name(self._desks.in_use())

    def show(self, step: str = "", source: str = "") -> None:
        self.step, self.source, self.moves = step, source, self.moves + 1
        self._renamed.pop(step, None)

    def go_to(self, study: str) -> None:
        desk = self._desks.take(self.shelf.folder / study)
        self._desks.leave(self.desk, at_once=True)
        self.desk, self._renamed = desk, {}
        self.show()

    def close(self) -> None:
        self._desks.leave(self.desk)

    def present_name(self, step: str) -> str:
        return self._renamed.get(step, step)

    def note_renaming(self, old: str, new: str) -> None:
        if new != old:
            earlier = [name for name, now in self._renamed.items() if now == old]
            self._renamed |= dict.fromkeys([*earlier, old, new], new)
            self.step = new if self.step == old else self.step

    @contextlib.contextmanager
    def catching(self) -> Iterator[list[Fault]]:
        """The list gains any error, which would otherwise end the tab."""
        caught: list[Fault] = []
        try:
            yield caught
        except JagswrapError as error:
            caught.append(Fault(PageVoice().say(error.message)))
        except OSError as error:
            caught.append(
                Fault.said("app.not-saved", folder=self.desk.folder, cause=error.strerror)
            )
        except Exception as error:
            caught.append(own_fault(error))
