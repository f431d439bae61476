import os
from contextlib import suppress

import pytest

import hydro

NAME = "Понтон <script>document.title='ran'</script> & <b>{{ 7*7 }}</b> $x^$"
PART = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="session")
def hostile_text():
    return NAME, PART


@pytest.fixture(scope="session")
def case():
    """Two tubes that fail one criterion, with markup wherever a user writes text."""
    hull = {"name": PART, "mass": 1200, "position": [0, 0, 0.5], "shape": "box", "size": [2.4, 2, 0.5]}
    return hydro.Case(
        name=NAME,
        hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 2.4, "span": 1.2},
        loading={"items": [hull]},
        stability={"min_gm": 2.0, "wind": {"moment": 300}},
        motions={"damping": {"roll": {"ratio": 0.05}}, "sea": {"significant_height": 0.1, "peak_period": 2}},
        simulation={"duration": 4},
        waves={"omega": [1.0, 3.0]},
        solver={"tolerance": 0.5},
    )


@pytest.fixture(scope="session")
def results(case, tmp_path_factory):
    """The folder of one whole run. A worker of pytest-xdist takes that of another, if it is complete."""
    base = tmp_path_factory.getbasetemp()
    shared = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "results"
    if not shared.exists():
        folder = tmp_path_factory.mktemp("report") / "results"
        hydro.run(case, folder, limits=False)
        with suppress(OSError):  # the other worker was first
            folder.rename(shared)
    return shared
