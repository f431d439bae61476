import pytest


@pytest.fixture(scope="session")
def box():
    """A body of 3 × 1.5 × 1 m at a draft of 0.4 m."""

    def body(name, position=(0, 0), center=(0, 0, 0.4), **keys):
        loading = {"mass": 1800, "center_of_gravity": center, "radii_of_gyration": [0.5, 0.9, 1.0]}
        hull = {"type": "box", "length": 3, "width": 1.5, "height": 1}
        return {"name": name, "hull": hull, "loading": loading, "position": position} | keys

    return body
