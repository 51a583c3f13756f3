"""The memory and the cores that this process may use, under containers and Slurm too."""

import contextlib
import math
import os
from collections.abc import Iterator
from pathlib import Path

import psutil

ROOT = Path("/")


def _groups(controller: str) -> Iterator[Path]:
    """This process's control groups and all above them, in versions 1 and 2."""
    with contextlib.suppress(OSError, ValueError):
        for line in (ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(path.lstrip("/"))
                for mount in {controllers, controller} if controllers else {""}:
                    yield from (
                        ROOT / "sys/fs/cgroup" / mount / at for at in (group, *group.parents)
                    )


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []


def _number(words: list[str], absent: float) -> float:
    """`max` and -1 mean that there is no limit."""
    return float(words[0]) if words and words[0].isdigit() else absent


def _asked_of_slurm(name: str) -> float:
    return _number([os.environ.get(name, "")], math.inf) or math.inf


def free_memory() -> float:
    free = float(psutil.virtual_memory().available)
    for group in _groups("memory"):
        limit = _words(group / "memory.max") or _words(group / "memory.limit_in_bytes")
        used = _words(group / "memory.current") or _words(group / "memory.usage_in_bytes")
        words = _words(group / "memory.stat")
        stat = dict(zip(words[::2], words[1::2], strict=False))
        # The cache is given back on demand.
        cache = float(stat.get("total_inactive_file", stat.get("inactive_file", 0)))
        free = min(free, _number(limit, math.inf) - max(0, _number(used, 0) - cache))
    megabytes = min(
        _asked_of_slurm("SLURM_MEM_PER_NODE"), _asked_of_slurm("SLURM_MEM_PER_CPU") * core_count()
    )
    return max(1e6, min(free, megabytes * 2**20 - psutil.Process().memory_info().rss))


def core_count() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cores = min(allowed or 1, _asked_of_slurm("SLURM_CPUS_PER_TASK"))
    for group in _groups("cpu"):
        quota = _words(group / "cpu.max") or [
            *_words(group / "cpu.cfs_quota_us"),
            *_words(group / "cpu.cfs_period_us"),
        ]
        cores = min(cores, _number(quota, math.inf) / _number(quota[1:], 100_000))
    return max(1, math.ceil(cores))
