"""The program that runs chains and other calls, one at a time, in a process of its own."""

import os
import queue
import shutil
import sys
import threading
import time
from multiprocessing.connection import Connection
from pathlib import Path

from jagswrap.sampling.engine import ChainError, Engine, run_chain
from jagswrap.sampling.job import Call, ChainTask


def _start_engine(name: str) -> Engine:
    try:
        if name == "rjags":
            from jagswrap.sampling.engine_rjags import RjagsEngine

            return RjagsEngine()
        from jagswrap.sampling.engine_pyjags import PyjagsEngine

        return PyjagsEngine()
    except Exception as error:
        raise ChainError("engine", str(error)) from error


def _listen(connection: Connection, tasks: "queue.Queue[ChainTask | Call]", folder: Path) -> None:
    """Pass tasks on. The connection closes when the parent dies, and then so does this process."""
    try:
        while True:
            tasks.put(connection.recv())
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


def _answer(call: Call) -> tuple[str, object]:
    try:
        return "returned", call.function(call.argument)
    except Exception as error:
        return "raised", f"{type(error).__name__}: {error}"


def main() -> None:
    connection, folder = Connection(int(sys.argv[1])), Path(sys.argv[2])
    tasks: queue.Queue[ChainTask | Call] = queue.Queue()
    threading.Thread(target=_listen, args=(connection, tasks, folder), daemon=True).start()
    engine = None
    while True:
        task = tasks.get()
        if isinstance(task, Call):
            connection.send(_answer(task))
            continue
        try:
            engine = engine or _start_engine(task.engine)
            began = time.perf_counter()
            state, warnings, parts = run_chain(engine, task, folder, connection.send)
            seconds = time.perf_counter() - began
            connection.send(("done", state, engine.version, warnings, seconds, parts))
        except ChainError as error:
            connection.send(("failed", error.stage, error.message))


if __name__ == "__main__":
    main()
