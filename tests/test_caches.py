"""No cache serves a stale result, and a damaged one is rebuilt. See also tests/core and tests/sweeps."""

import lzma
from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.api.cache import CoefficientCache
from hydro.api.supplement import RunDrift, add_drift_and_pressure
from hydro.bem import stock_capytaine
from hydro.bem.slip import slip_on
from hydro.coefficients.setup import Setup
from hydro.report.analysis import Supplement
from hydro.statics.body import floating_body

DATA = Path(__file__).parent / "data"
BOX = DATA / "cases_v1" / "box.toml"

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


def supplement_and_cache(changes, stored):
    case = hydro.load_case(BOX).replace(changes | {"solver.cross_check": False})
    setup = Setup.of(case)
    cache = CoefficientCache(case, setup, stored)
    supplement = Supplement()
    add_drift_and_pressure(supplement, case, setup, cache, RunDrift(case, setup, cache))
    return supplement, cache


@pytest.fixture(scope="module", params=["this release", "release 0.2"])
def stored_run(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "coefficients.nc"
    if request.param == "this release":
        _, cache = supplement_and_cache({}, None)
        cache.save(path)
    else:
        path.write_bytes(lzma.decompress((DATA / "run_box_v1.nc.xz").read_bytes()))
    return path


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "omitted"),
    [
        ({"name": "Renamed", "simulation.duration": 2}, set()),
        # The norm of the stiffness stays the same to six digits.
        ({"motions.mooring.stiffness": [4990, 5010, 0, 0, 0, 9000]}, {"The mean drift", "hull.vtu"}),
    ],
)
def test_a_runs_drift_and_pressures_serve_only_the_same_motions(stored_run, changes, omitted):
    supplement, _ = supplement_and_cache(changes, stored_run)
    assert set(supplement.omitted) == omitted


def test_a_users_hull_that_changes_under_its_name_gets_its_own_flow():
    radius = 1.0

    class Spar(hydro.LoftedHull):
        def lofts(self):
            return [hydro.Loft.revolved([(0, radius), (2, radius)], axis=(0, 0, 1))]

    for radius in (1.0, 1.5):
        body = floating_body(hydro.Case(hull=Spar(), support={"type": "fixed", "draft": 1}))
        wetted = slip_on(body, 2.0, 3.0).surface.hull.areas.sum()
        assert wetted == pytest.approx(np.pi * radius * (radius + 2), rel=0.03)


def test_a_mesh_files_digest_is_that_of_the_file_that_was_read(barge, tmp_path):
    hull = {"type": "mesh", "path": tmp_path / "hull.stl"}
    hydro.write_mesh(barge.hull.floats()[0], hull["path"])
    digest, early = barge.replace({"hull": hull}).hull.content_hash, barge.replace({"hull": hull}).hull
    early.floats()
    hydro.write_mesh(barge.replace({"hull.width": 3}).hull.floats()[0], hull["path"])
    assert early.content_hash == digest != barge.replace({"hull": hull}).hull.content_hash


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:900] + bytes(50) + data[950:]],
    ids=["empty", "cut", "zeros inside"],
)
def test_capytaines_damaged_table_is_made_again(damage, tmp_path, monkeypatch):
    small = {"tabulation_nz": 20, "tabulation_nb_integration_points": 11}
    name = stock_capytaine._TABLE_FILE.replace("744", "20").replace("501", "11")
    monkeypatch.setattr(stock_capytaine, "cache_directory", lambda: tmp_path)
    monkeypatch.setattr(stock_capytaine, "TABLE", small)
    monkeypatch.setattr(stock_capytaine, "_TABLE_FILE", name)
    sound = stock_capytaine.green_function.__wrapped__().tabulated_integrals
    (tmp_path / name).write_bytes(damage((tmp_path / name).read_bytes()))
    np.testing.assert_array_equal(stock_capytaine.green_function.__wrapped__().tabulated_integrals, sound)
    np.testing.assert_array_equal(np.load(tmp_path / name)["values"], sound)
    assert [path.name for path in tmp_path.iterdir()] == [name]
