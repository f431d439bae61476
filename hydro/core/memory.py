"""How much memory one job may plan to use."""

import math
import os
from pathlib import Path

_SHARE_OF_MEMORY = 0.6
_ASSUMED_MEMORY = 16e9  # where the system does not tell


def memory_allowed() -> float:
    """The bytes that a job may use: a share of the machine's memory, or of its container's.

    The memory that is free would depend on other programs.
    """
    return _SHARE_OF_MEMORY * _installed()


def shortage_for_floats(count: int, needed: float, allowed: float) -> str:
    """The end of a refusal. The bytes needed grow as the square of the `count` of floats."""
    return (
        f"need {needed / 1e9:.3g} GB of memory, and the limit on this machine is {allowed / 1e9:.3g} GB. "
        f"About {int(count * math.sqrt(allowed / needed))} of them would fit"
    )


def _installed() -> float:
    if not hasattr(os, "sysconf"):
        return _ASSUMED_MEMORY
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    container = Path("/sys/fs/cgroup/memory.max")
    limit = container.read_text().strip() if container.exists() else ""
    return min(installed, int(limit)) if limit.isdecimal() else installed
