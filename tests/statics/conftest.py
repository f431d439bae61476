from pathlib import Path

import pytest

import hydro
from hydro.safety.assessment import assess_stability, calm_water_of
from hydro.statics.body import floating_body


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="session")
def box():
    """A case with a box, by default 4 × 2 × 2 m at 1 m draft: BM = 1/3 m, and KM = 5/6 m."""

    def build(center=(0, 0, 0.6), *, size=(4, 2, 2), draft=1, tanks=(), **tables):
        length, width, height = size
        return hydro.Case(
            hull={"type": "box", "length": length, "width": width, "height": height},
            loading={"mass": 1000 * length * width * draft, "center_of_gravity": center, "tanks": tanks},
            **tables,
        )

    return build


@pytest.fixture(scope="session")
def assess():
    """`hydro.stability` without the search for the highest centre of gravity, which is most of its time."""
    return lambda case: assess_stability(calm_water_of(floating_body(case), case.stability), searches=False)
