from concurrent.futures import BrokenExecutor, Future
from pathlib import Path

import pytest

import hydro

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="session")
def reference():
    return hydro.load_case(EXAMPLES / "reference.toml")


@pytest.fixture(scope="session")
def barge():
    """A 4 × 2 × 2 m box at 1 m draft, on the coarsest meshes: the cheapest case that has everything."""
    return hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 2},
        loading={"mass": 8000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [0.7, 1.1, 1.2]},
        waves={"omega": [1.0, 2.0, 3.2]},
        solver={"tolerance": 0.5},
    )


class InlinePool:
    """Runs a sweep's jobs at once, in the test's own process."""

    capacity = 1
    loss = BrokenExecutor

    def submit(self, function, *arguments):
        job = Future()
        job.set_result(function(*arguments))
        return job

    def close(self):
        pass


@pytest.fixture(scope="session")
def inline_pool():
    return InlinePool()
