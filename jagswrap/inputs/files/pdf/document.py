"""An open PDF, whose pages come from worker processes that are watched for memory and time."""

import contextlib
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, Self

import psutil

from jagswrap.core.errors import refusal
from jagswrap.core.processes import Child
from jagswrap.inputs.files.pdf.shapes import PdfPage

MOST_UNPACKED_MEGABYTES = 700  # the workers' memory, which holds the file and its unpacked streams
MOST_SECONDS_A_PAGE = 30
PAGES_OF_TEXT = 25  # in one question, which has as long as one page's tables
FEWEST_SHARED_PAGES, MOST_SHARED_BYTES = 20, 30e6  # for a second worker to be worth its cost


class Worker:
    def __init__(self, name: str) -> None:
        self._name = name
        self._child = Child("jagswrap.inputs.files.pdf.worker")
        self._messenger = ThreadPoolExecutor(1)

    def ask(self, question: Any, page: int | None = None) -> None:
        self.page, self.deadline = page, time.monotonic() + MOST_SECONDS_A_PAGE
        self.question = question
        self.answer: Future[Any] = self._messenger.submit(self._exchange)

    def _exchange(self) -> Any:
        try:
            self._child.send(self.question)
            return self._child.receive()
        except EOFError:
            raise refusal("files.pdf-unreadable", source=self._name, page=self.page) from None

    def megabytes(self) -> float:
        with contextlib.suppress(psutil.Error):
            return float(sum(member.memory_info().rss for member in self._child.family()) / 1e6)
        return 0

    def stop(self) -> None:
        self._child.kill()
        self._messenger.shutdown()
        self._child.close()


class PdfFile:
    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self._content = content
        self._workers: list[Worker] = []

    def __enter__(self) -> Self:
        try:
            answer = self._finished([self._start()]).answer.result()
            if answer == "locked":
                raise refusal("files.pdf-locked", source=self.name)
            if answer in ("damaged", 0):
                raise refusal("files.pdf-damaged", source=self.name)
        except BaseException:
            self.__exit__()
            raise
        self.length: int = answer
        return self

    def __exit__(self, *_: object) -> None:
        for worker in self._workers:
            worker.stop()

    def pages(self, numbers: Sequence[int], may_skip: bool = True) -> Iterator[tuple[int, PdfPage]]:
        """In the order in which they are finished."""
        is_worth_sharing = len(numbers) >= FEWEST_SHARED_PAGES and len(self._workers) == 1
        if is_worth_sharing and len(self._content) < MOST_SHARED_BYTES:
            self._finished([self._start()])
        waiting, idle, busy = list(reversed(numbers)), list(self._workers), list[Worker]()
        while waiting or busy:
            while waiting and idle:
                busy.append(idle.pop())
                busy[-1].ask(("page", waiting[-1], may_skip), waiting.pop())
            worker = self._finished(busy)
            busy.remove(worker)
            idle.append(worker)
            yield worker.question[1], worker.answer.result()

    def texts(self) -> dict[int, str]:
        """Of every page. This is about a hundred times quicker than finding their tables."""
        worker, texts = self._workers[0], dict[int, str]()
        for first in range(1, self.length + 1, PAGES_OF_TEXT):
            numbers = list(range(first, min(first + PAGES_OF_TEXT, self.length + 1)))
            worker.ask(("texts", numbers), first)
            texts |= self._finished([worker]).answer.result()
        return texts

    def picture(self, number: int) -> bytes:
        """Of one page, as a PNG file."""
        worker = self._workers[0]
        worker.ask(("picture", number), number)
        return bytes(self._finished([worker]).answer.result())

    def _start(self) -> Worker:
        self._workers.append(worker := Worker(self.name))
        worker.ask(self._content)
        return worker

    def _finished(self, busy: list[Worker]) -> Worker:
        while True:
            done = wait([worker.answer for worker in busy], 0.02, FIRST_COMPLETED).done
            if sum(worker.megabytes() for worker in self._workers) > MOST_UNPACKED_MEGABYTES:
                page, most = max(busy, key=Worker.megabytes).page, MOST_UNPACKED_MEGABYTES
                raise refusal("files.pdf-too-large", source=self.name, page=page, most=most)
            for worker in busy:
                if worker.answer in done:
                    return worker
                if time.monotonic() > worker.deadline:
                    page, most = worker.page, MOST_SECONDS_A_PAGE
                    raise refusal("files.pdf-too-slow", source=self.name, page=page, most=most)
