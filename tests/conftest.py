import json
import math
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

import hydro

# Each test process keeps to one core; pytest-xdist uses the others.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SLOWEST = (
    "test_docs.py",
    "test_run.py",
    "test_limits.py",
    "test_properties.py",
    "test_in_a_sump.py",
    "test_verdict.py",
    "test_threads.py",
)


def pytest_collection_modifyitems(items):
    """A slow file that starts last would keep one worker busy alone."""
    items.sort(key=lambda item: item.path.name not in SLOWEST)


@pytest.fixture(scope="session")
def public_data():
    """The folder of other people's meshes and WAMIT results."""
    folder = os.environ.get("HYDRO_REFERENCE_DATA")
    if not folder:
        pytest.skip("HYDRO_REFERENCE_DATA does not name the folder of outside meshes and WAMIT results")
    return Path(folder)


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `cli("gz", path, "--json")` has .code, .out, .err and .json()."""
    from hydro.cli.app import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture
def without_pictures(monkeypatch):
    """Drawing is much of a coarse run's time, and tests/report has it covered."""
    monkeypatch.setattr("hydro.report.page._image_source", lambda figure: "data:,")


@pytest.fixture
def without_supplement(monkeypatch):
    """The drift, the pressures and the check by Capytaine each need a solve."""
    for step in ("add_cross_check", "add_drift_and_pressure"):
        monkeypatch.setattr(f"hydro.api.analysis.{step}", lambda *given: None)


@pytest.fixture
def without_half_damping(monkeypatch):
    """It repeats every simulation of a run, and tests/safety/test_half_damping.py has it covered."""
    monkeypatch.setattr("hydro.checks.review.damping_checks", lambda *given: [])


@pytest.fixture
def without_thresholds(monkeypatch):
    """The linear onset of parametric motion is half of a verdict's work, and only explains its dangers."""
    monkeypatch.setattr("hydro.api.analysis.parametric_stability_of", lambda *given: None)


@pytest.fixture
def few_sump_sizes(monkeypatch):
    """The map of other sumps needs a solve for each size and depth."""
    monkeypatch.setattr("hydro.papers.comparison.sump_sizes._SIZES", 2)


@pytest.fixture(scope="session")
def reference():
    return hydro.load_case(Path(__file__).parents[1] / "examples" / "reference.toml")


@pytest.fixture(scope="session")
def barge():
    """A 4 × 2 × 2 m box at 1 m draft, on the coarsest meshes: the cheapest case that has everything."""
    return hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 2},
        loading={"mass": 8000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [0.7, 1.1, 1.2]},
        waves={"omega": [1.0, 2.0, 3.2]},
        solver={"tolerance": 0.5},
    )


@pytest.fixture(scope="session")
def turned_raft(tmp_path_factory):
    """A box with its loads off centre, described in axes that are turned by an angle, or mirrored in y."""
    import meshio
    from manifold3d import Manifold

    folder = tmp_path_factory.mktemp("turned")

    def case(angle_deg, *, side=1, scale=1.0):
        cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))

        def placed(x, y, z):
            return [scale * (cos * x - sin * side * y), scale * (sin * x + cos * side * y), scale * z]

        hull = (
            Manifold.cube((4, 2.2, 1)).translate((-2, -1.1, 0)).scale([scale] * 3).rotate((0, 0, angle_deg))
        )
        mesh, path = hull.to_mesh64(), folder / f"{angle_deg}-{scale}.obj"
        meshio.write_points_cells(path, mesh.vert_properties, [("triangle", mesh.tri_verts)])
        # Two equal masses on each axis give the inertia, which radii of gyration could not in turned axes.
        arms = [(1.9, 0, 0), (-1.9, 0, 0), (0, 1.0, 0), (0, -1.0, 0), (0, 0, 0.5), (0, 0, -0.5)]
        items = [
            {"mass": 700 * scale**3, "position": placed(x + 0.05, y + 0.02, z + 0.68)} for x, y, z in arms
        ]
        return hydro.Case(
            hull={"type": "mesh", "path": str(path), "unit": "m"},
            loading={"items": items},
            water={"depth": 1.6 * scale},
            stability={
                "people": {"count": 1, "mass": 70 * scale**3, "position": placed(0.9, 0.7, 1.8)},
                "hose": {"pull": 300 * scale**3, "position": placed(-1, 0.5, 1.2)},
                "wind": {"moment": 900 * scale**4},
            },
            motions={
                "wave_height": 0.12 * scale,
                # The same about both axes, so that it is the same in turned axes too.
                "damping": {"heave": {"ratio": 0.05}}
                | {mode: {"linear": 1500 * scale**4.5} for mode in ("roll", "pitch")},
            },
            solver={"tolerance": 0.3},
        )

    return case
