"""Write files on two cores. Matplotlib holds the interpreter's lock, so threads would not help."""

import os
import sys
import threading
from collections.abc import Callable, Sequence

# Set by the command line. A caller's process may hold threads that Python cannot see.
own_process = False


def write_side_by_side(writers: Sequence[Callable[[], object]]) -> None:
    """Call every writer. Each leaves nothing behind but files, and may be called again."""
    done = False
    # A fork is safe only on Linux, and with no other thread that could hold a lock.
    if own_process and sys.platform == "linux" and threading.active_count() == 1:
        done = _with_helper(writers)
    if not done:  # a failure of the helper recurs here, where it can be reported
        for writer in writers:
            writer()


def _with_helper(writers: Sequence[Callable[[], object]]) -> bool:
    import multiprocessing

    try:
        taken = multiprocessing.get_context("fork").Value("i", 0)
        helper = os.fork()
    except OSError:
        return False

    def work() -> None:
        while True:
            with taken.get_lock():
                index, taken.value = taken.value, taken.value + 1
            if index >= len(writers):
                return
            writers[index]()

    if helper == 0:
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)
    try:
        work()
    finally:
        taken.value = len(writers)
        status = os.waitpid(helper, 0)[1]
    return status == 0
