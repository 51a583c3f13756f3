"""The program that runs chains and other calls, one at a time, in a process of its own."""

import importlib.util
import os
import queue
import shutil
import sys
import threading
from pathlib import Path

import psutil

from jagswrap.core.errors import JagswrapError, MissingToolError, SamplingError
from jagswrap.core.messages import message
from jagswrap.core.processes import Parent, ignore_ctrl_c, kill_all
from jagswrap.sampling.engines.engine import Engine, run_chain
from jagswrap.sampling.engines.explain import explain
from jagswrap.sampling.job import Call, ChainTask


def _start_engine(task: ChainTask, folder: Path) -> Engine:
    try:
        if task.engine == "jags":
            from jagswrap.sampling.engines.program import ProgramEngine

            return ProgramEngine(folder)
        if task.engine == "rjags":
            from jagswrap.sampling.engines.rjags import RjagsEngine

            return RjagsEngine()
        if importlib.util.find_spec("pyjags") is None:
            raise MissingToolError(message("sampling.no-pyjags"))
        from jagswrap.sampling.engines.pyjags import PyjagsEngine

        return PyjagsEngine()
    except MissingToolError:
        raise
    except Exception as error:
        raise explain("engine", str(error), task) from error
    finally:
        ignore_ctrl_c()  # R takes it back as it starts


def _listen(parent: Parent, tasks: "queue.Queue[ChainTask | Call]", folder: Path) -> None:
    """Pass tasks on. The pipe closes when the parent dies, and then so does this process."""
    try:
        while True:
            tasks.put(parent.receive())
    finally:
        _end(folder)


def _end(folder: Path) -> None:
    try:
        kill_all(psutil.Process().children(recursive=True))
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        os._exit(0)


def _answer(call: Call) -> object:
    try:
        return "returned", call.function(call.argument)
    except Exception as error:
        cause = error.message if isinstance(error, JagswrapError) else str(error)
        return SamplingError(
            message("sampling.call-failed", error=type(error).__name__, output=cause)
        )


def _serve(parent: Parent, folder: Path) -> None:
    tasks: queue.Queue[ChainTask | Call] = queue.Queue()
    threading.Thread(target=_listen, args=(parent, tasks, folder), daemon=True).start()
    engine = None
    while True:
        task = tasks.get()
        if isinstance(task, Call):
            parent.send(_answer(task))
            continue
        try:
            engine = engine or _start_engine(task, folder)
            parent.send(run_chain(engine, task, folder, parent.send))
        except JagswrapError as error:
            parent.send(error)  # for the parent to raise


def main() -> None:
    folder = Path(sys.argv[1])
    try:
        _serve(Parent(), folder)
    except OSError:  # the parent died while an answer was on its way
        _end(folder)


if __name__ == "__main__":
    main()
