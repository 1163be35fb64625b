"""What this process may use of the machine."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

OWN_CGROUPS = Path("/proc/self/cgroup")
CGROUP_ROOT = Path("/sys/fs/cgroup")
ASSUMED_MEMORY = 8 << 30  # where the system will not say


@cache
def usable_memory() -> int:
    """Bytes: the least of physical memory, the control groups' limits and the process's, when first asked."""
    limits = [_physical_memory(), *_process_limits()]
    for folder in _cgroup_folders("memory"):
        limits += _numbers_in(folder / "memory.max") + _numbers_in(folder / "memory.limit_in_bytes")
    return min(limits)


def usable_cores() -> int:
    """The cores that the process may run on, or fewer if a control group rations its time."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_core_quotas()])


@cache
def _core_quotas() -> list[int]:
    quotas = []
    for folder in _cgroup_folders("cpu"):
        version_1 = _numbers_in(folder / "cpu.cfs_quota_us") + _numbers_in(folder / "cpu.cfs_period_us")
        match _numbers_in(folder / "cpu.max") or version_1:
            case [quota, period] if quota and period:
                quotas.append(math.ceil(quota / period))
    return quotas


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """The folders of this process's control groups and of all those above, each of whose limits applies.

    Some may not exist, since a container can see its own group as the root.
    """
    own = {CGROUP_ROOT: "/", CGROUP_ROOT / controller: "/"}
    for line in _text_of(OWN_CGROUPS).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers:  # version 2 has one tree for all
            own[CGROUP_ROOT] = path
        elif controller in controllers.split(","):
            own[CGROUP_ROOT / controller] = path
    for root, path in own.items():
        group = PurePosixPath(path.lstrip("/"))
        yield from (root / each for each in (group, *group.parents))


def _numbers_in(path: Path) -> list[int]:
    """The whole numbers in a file. "max" and -1, which mean no limit, are left out."""
    return [int(word) for word in _text_of(path).split() if word.isdecimal()]


def _text_of(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def _physical_memory() -> int:
    if sys.platform == "win32":
        # MEMORYSTATUSEX is eight words. The first starts with its size, and the second is the physical memory.
        status = (ctypes.c_uint64 * 8)(64)
        with suppress(AttributeError):
            ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return status[1] or ASSUMED_MEMORY
    try:
        return max(os.sysconf("SC_PHYS_PAGES"), 0) * os.sysconf("SC_PAGE_SIZE") or ASSUMED_MEMORY
    except (AttributeError, ValueError, OSError):
        return ASSUMED_MEMORY


def _process_limits() -> list[int]:
    try:
        import resource
    except ImportError:  # Windows
        return []
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return [limit for limit in limits if limit != resource.RLIM_INFINITY]
