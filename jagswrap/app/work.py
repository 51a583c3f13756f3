"""A task that goes on in the helper while the page stays in use."""

from typing import Any

from shiny import Session, reactive

from jagswrap.app.helper import Helper
from jagswrap.app.messages import Fault


class Work:
    """With a `name`, it shows progress in that element, whose button NAME_cancel ends it."""

    def __init__(self, helper: Helper, session: Session, name: str | None = None) -> None:
        self._helper, self._session, self._name = helper, session, name
        self.outcome: reactive.Value[Any] = reactive.value(None)
        self._task = reactive.ExtendedTask(self._run)
        self._waiting: tuple[Any, ...] | None = None
        reactive.effect(self._collect)
        if name:
            reactive.effect(reactive.event(session.input[f"{name}_cancel"])(self.cancel))

    def start(self, task: str, *arguments: Any) -> None:
        """If it is busy, this follows, unless a later request has replaced it by then."""
        with reactive.isolate():
            if self._task.status() == "running":
                self._waiting = (task, *arguments)
            else:
                self._task.invoke(task, *arguments)

    def cancel(self) -> None:
        self._waiting = None
        self._task.cancel()

    @property
    def fault(self) -> Fault | None:
        return found if isinstance(found := self.outcome(), Fault) else None

    @property
    def value(self) -> Any:
        return None if self.fault else self.outcome()

    def _collect(self) -> None:
        status = self._task.status()
        if status == "success":
            self.outcome.set(self._task.result())
        if status != "running" and (waiting := self._waiting):
            self._waiting = None
            self.start(*waiting)

    async def _run(self, task: str, *arguments: Any) -> Any:
        await self._show("Working")
        try:
            return await self._helper.do(task, *arguments, progress=self._show)
        finally:
            await self._show(None)

    async def _show(self, text: str | None) -> None:
        if self._name:
            message = {"id": self._session.ns(self._name), "text": text}
            await self._session.send_custom_message("work", dict(message))
