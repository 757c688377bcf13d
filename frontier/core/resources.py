"""The memory and cores that this process may really use, in a container or under a ulimit too."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
"""The limit, the use, and the part of the use that is only a file cache, in cgroups 2 and 1."""


def free_memory() -> int:
    """Bytes that can still be allocated."""
    import psutil

    free = [int(psutil.virtual_memory().available), *_free_in_cgroups()]
    if sys.platform == "linux":
        import resource

        for kind, used in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                free.append(limit - getattr(psutil.Process().memory_info(), used))
    return max(0, min(free))


def usable_cores() -> int:
    """Threads that a search may use. FRONTIER_THREADS sets it."""
    wanted = os.environ.get("FRONTIER_THREADS", "")
    if wanted.isdecimal() and int(wanted) > 0:
        return int(wanted)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_cpu_quotas()])


@cache
def _cpu_quotas() -> list[int]:
    quotas = []
    for folder in _cgroups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join((folder / n).read_text() for n in names).split())
                quotas += [math.ceil(quota / period)] * (quota > 0)
    return quotas


def _free_in_cgroups() -> Iterator[int]:
    for folder in _cgroups("memory"):
        for limit_file, use_file, cache_key in _MEMORY_FILES:
            with suppress(OSError, ValueError):
                limit, used = (int((folder / name).read_text()) for name in (limit_file, use_file))
                counts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                yield limit - used + int(counts.get(cache_key, 0))


@cache
def _cgroups(controller: str) -> list[Path]:
    """This process's control groups and those above them, each of which may set a limit."""
    folders = []
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                root, own = _CGROUPS / controllers, Path(path.lstrip("/"))
                folders += [root / part for part in (own, *own.parents)]
    return [folder for folder in folders if folder.is_dir()]
