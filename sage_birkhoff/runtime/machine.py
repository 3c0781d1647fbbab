"""The processor, and the cores and the memory that this process may use."""

from __future__ import annotations

import math
import os
import platform
import resource
import time
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

# The rest is for Python, and for whatever else starts on the machine during a run.
MEMORY_SHARE = 0.9
# glibc reserves 72 MB of addresses for a thread's stack and heap. Threads may take a third of all.
_ADDRESSES_FOR_A_THREAD = 3 * 72 * 2**20


class Resources(NamedTuple):
    cores: int
    memory: int


def resources() -> Resources:
    """Return what is usable now. A reading serves for a second, as it costs more than tiny jobs."""
    return _reading(int(time.monotonic()))


@lru_cache(maxsize=1)
def _reading(second: int) -> Resources:
    return Resources(usable_cores(), int(MEMORY_SHARE * available_memory()))


def processor() -> str:
    """Return the name of the processor, for the provenance of records and benchmarks."""
    lines = _text("/proc/cpuinfo").splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def usable_cores(root: str = "") -> int:
    """Return the cores of the affinity mask, or fewer under a limit. ``root`` is for tests."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for group in _control_groups(root, "cpu"):
        words = _words(f"{group}/cpu.max") or (
            _words(f"{group}/cpu.cfs_quota_us") + _words(f"{group}/cpu.cfs_period_us")
        )
        if len(words) == 2 and words[0].isdigit():
            cores = min(cores, math.ceil(int(words[0]) / int(words[1])))
    limits = (_slurm_cores(), _sage_threads(), 1 + _free_addresses(root) // _ADDRESSES_FOR_A_THREAD)
    return max(min([cores, *filter(None, limits)]), 1)


def available_memory(root: str = "") -> int:
    """Return the bytes that can still be had without swapping or breaking a limit."""
    words = _words(f"{root}/proc/meminfo")
    if "MemAvailable:" in words:
        available = 1024 * _number_after("MemAvailable:", words)
    else:
        # macOS reports no such figure, and compresses or swaps what does not fit.
        available = physical_memory() * 3 // 4
    for group in _control_groups(root, "memory"):
        # Past memory.high a group is not killed, but throttled until it hardly moves.
        for name in ("max", "high", "limit_in_bytes"):
            limit = _words(f"{group}/memory.{name}")
            if limit and limit[0].isdigit() and int(limit[0]) < 2**62:
                available = min(available, int(limit[0]) - _memory_held(group))
    if allocation := _slurm_memory():
        available = min(available, allocation - _own_bytes(root, "VmRSS:"))
    return max(min(available, _free_addresses(root)), 0)


def physical_memory() -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _free_addresses(root: str) -> int:
    """Return what is left under ``ulimit -v``."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return 2**62 if limit == resource.RLIM_INFINITY else max(limit - _own_bytes(root, "VmSize:"), 0)


def _own_bytes(root: str, key: str) -> int:
    return 1024 * _number_after(key, _words(f"{root}/proc/self/status"))


def _slurm_cores() -> int:
    """Return the cores of SLURM's allocation, which not every cluster enforces, or 0."""
    return _variable("SLURM_CPUS_PER_TASK") or _variable("SLURM_CPUS_ON_NODE")


def _slurm_memory() -> int:
    cores = _variable("SLURM_CPUS_ON_NODE") or _slurm_cores() or 1
    return 2**20 * (_variable("SLURM_MEM_PER_NODE") or cores * _variable("SLURM_MEM_PER_CPU"))


def _sage_threads() -> int:
    """Return the user's ``SAGE_NUM_THREADS``, or 0."""
    threads = _variable("SAGE_NUM_THREADS")
    # If the user sets none, the command `sage` sets it to 1, and the other variable to 2 or more.
    return 0 if threads == 1 and _variable("SAGE_NUM_THREADS_PARALLEL") > 1 else threads


def _variable(name: str) -> int:
    text = os.environ.get(name, "").strip()
    return int(text) if text.isdecimal() and len(text) < 19 else 0


def _memory_held(group: str) -> int:
    """Return a control group's use of memory, less the caches that it can give back."""
    usage = _words(f"{group}/memory.current") or _words(f"{group}/memory.usage_in_bytes") or ["0"]
    words = _words(f"{group}/memory.stat")
    prefix = "total_" if "total_active_file" in words else ""
    cache = sum(_number_after(prefix + name, words) for name in ("active_file", "inactive_file"))
    return max(int(usage[0]) - cache - _number_after("slab_reclaimable", words), 0)


def _control_groups(root: str, controller: str) -> Iterator[str]:
    """Yield the directories of this process's control group and its ancestors, v1 or v2."""
    for line in _text(f"{root}/proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            parts = [part for part in path.split("/") if part]
            mount = f"{root}/sys/fs/cgroup" + (f"/{controller}" if controllers else "")
            for depth in range(len(parts) + 1):
                yield "/".join([mount, *parts[:depth]])


def _number_after(key: str, words: list[str]) -> int:
    return int(words[words.index(key) + 1]) if key in words else 0


def _words(path: str) -> list[str]:
    return _text(path).split()


def _text(path: str) -> str:
    try:
        # Unbuffered, as a reading of the machine can take longer than a small count.
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.readall())
    except OSError:
        return ""
