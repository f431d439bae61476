"""What the benchmarks share."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One line of the results. `met` is None where there is no target."""

    measure: str
    result: str
    target: str = ""
    met: bool | None = None


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall time (s) of several runs, which is the least disturbed one."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def command_time(*arguments: object, repeats: int = 3) -> float:
    """The best wall time (s) of `hydro ARGUMENTS`, from the start of its process to the end."""
    command = [sys.executable, "-m", "hydro", *map(str, arguments)]
    return best_time(lambda: subprocess.run(command, check=True, capture_output=True), repeats)
