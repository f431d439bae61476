import pytest

import hydro


@pytest.fixture(scope="session")
def box_case():
    """4 × 2 m at 1 m draft. Its first irregular frequency is 4.28 rad/s."""
    return hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 2},
        loading={"mass": 8000, "center_of_gravity": [0, 0, 0.6], "radii_of_gyration": [0.7, 1.2, 1.2]},
        waves={"omega": [1.0, 2.0], "headings_deg": [30]},
        solver={"tolerance": 0.5},
    )
