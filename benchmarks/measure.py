"""Time and memory of a program or a function, and verdicts against targets."""

import contextlib
import math
import subprocess
import sys
import tempfile
import time
import tracemalloc

import psutil

MISSED = []


def verdict(what, value, least=-math.inf, most=math.inf):
    met = least <= value <= most
    target = f"at least {least:,g}" if most == math.inf else f"at most {most:,g}"
    print(f"  {what}: {value:,.2f} ({target}: {'met' if met else 'MISSED'})", flush=True)
    if not met:
        MISSED.append(what)


def python(*arguments):
    """Seconds, and peak megabytes summed over the program and its workers, in a scratch folder."""
    peak, began = 0, time.perf_counter()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        program = psutil.Popen(
            [sys.executable, *map(str, arguments)], cwd=folder, stdout=log, stderr=subprocess.STDOUT
        )
        while program.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [program, *program.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        if program.returncode:
            log.seek(0)
            sys.exit(log.read().decode())
    return time.perf_counter() - began, peak / 1e6


def seconds(function, repeats=3):
    """The best of a few runs."""
    best = math.inf
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        best = min(best, time.perf_counter() - began)
    return best


def growth(what, small, large):
    """Compare a function with the same at ten times the size. 13 allows for sorting and caches."""
    peaks = []
    for function in (small, large):
        tracemalloc.start()
        function()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    verdict(f"{what}, time at 10 times the size", seconds(large, 2) / seconds(small), most=13)
    verdict(f"{what}, memory at 10 times the size", peaks[1] / peaks[0], most=13)
