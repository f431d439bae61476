import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.case.hulls.box import Box
from hydro.mesh_files.write import write_mesh
from hydro.report.coefficients import accuracy_warnings
from hydro.sweeps import identity, run
from hydro.sweeps.designs import Designs, parse_variations
from hydro.sweeps.run import Store, Tally, run_sweep

HEIGHT = "loading.center_of_gravity.z"
VARY = {"hull.length": [1.5, 4.0, 5.0], HEIGHT: [0.5, 0.6]}  # 1.5 m cannot carry 8000 kg
SAMPLE = Path(__file__).parents[1] / "data" / "sweep_v1.nc"

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch, inline_pool):
    """Real workers have their own tests; here they would only add their start-up time."""
    monkeypatch.setattr(run, "open_pool", lambda workers, scheduler: inline_pool)


@pytest.fixture(scope="module")
def finished(barge, inline_pool, tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "sweep.nc"
    with (
        pytest.MonkeyPatch.context() as patch,
        pytest.warns(hydro.HydroWarning, match="2 of 6 designs failed"),
    ):
        patch.setattr(run, "open_pool", lambda workers, scheduler: inline_pool)
        tally = run_sweep(barge, VARY, path, accuracy_warnings)
    return path, tally


@pytest.fixture
def copy(finished, tmp_path):
    shutil.copytree(finished[0].parent, tmp_path / "copy")
    return tmp_path / "copy" / "sweep.nc"


@pytest.mark.slow
def test_hydrostatics_are_those_of_a_box(finished):
    floating = hydro.load_sweep(finished[0]).sel({"hull.length": [4.0, 5.0]}).reset_coords()
    draft = 8 / (2 * floating["hull.length"])
    gm = draft / 2 + 2**2 / (12 * draft) - floating[HEIGHT]
    xr.testing.assert_allclose(floating.gm_transverse, gm)
    xr.testing.assert_allclose(floating.draft, draft.broadcast_like(gm))
    reserve = floating.criterion_margin.sel(criterion="Reserve buoyancy").isel({HEIGHT: 0})
    np.testing.assert_allclose(reserve, 2 / draft - 1 - 0.3)
    assert (floating.passed == 1).all()


def test_a_design_that_sinks_is_recorded_and_stops_nothing(finished):
    sweep = hydro.load_sweep(finished[0])
    assert sweep.status.values.tolist() == [["failed"] * 2, ["ok"] * 2, ["ok"] * 2]
    assert "sinks" in sweep.reason[0, 0].item() and "2000 kg more" in sweep.reason[0, 0].item()
    assert sweep.added_mass[0].isnull().all() and sweep.added_mass[1:].notnull().all()


def test_designs_that_float_alike_share_a_solve_and_match_their_own(finished, barge):
    assert finished[1] == Tally(designs=6, failed=2, solved=2, reused=0)
    design = hydro.load_sweep(finished[0]).sel({"hull.length": 5.0, HEIGHT: 0.6})
    case = barge.replace({"hull.length": 5, "loading.center_of_gravity.3": 0.6})
    alone = hydro.solve(case.replace({"waves.omega": np.linspace(1, 3.2, 23)}))
    for name in ("added_mass", "radiation_damping", "excitation_force"):
        expected = alone[name].sel(omega=design.omega, method="nearest").values
        np.testing.assert_allclose(design[name], expected, atol=0.01 * np.abs(expected).max())
        assert design[f"{name}_error"].max() > 0
    for name in ("inertia_matrix", "hydrostatic_stiffness"):
        np.testing.assert_allclose(design[name], alone[name], atol=1e-6)
    natural = [found.omega for found in hydro.natural_frequencies(alone, case).values()]
    np.testing.assert_allclose(design.natural_frequency, natural, rtol=3e-3)


def test_a_second_run_solves_nothing_and_gives_the_same_file(finished, copy, barge):
    assert run_sweep(barge, VARY, copy, accuracy_warnings) == Tally(designs=6, failed=2, solved=0, reused=2)
    xr.testing.assert_identical(hydro.load_sweep(copy), hydro.load_sweep(finished[0]))


@pytest.mark.slow
def test_damaged_files_in_the_store_are_computed_again(finished, copy, barge):
    for pattern in ("*.nc", "*.json"):
        victim = min(copy.with_name("sweep.nc.designs").glob(pattern))
        victim.write_bytes(victim.read_bytes()[:100])
    with pytest.warns(hydro.HydroWarning, match="is damaged"):
        assert run_sweep(barge, VARY, copy, accuracy_warnings).solved == 1
    xr.testing.assert_identical(hydro.load_sweep(copy), hydro.load_sweep(finished[0]))


def test_a_changed_digit_in_the_store_is_damage_too(tmp_path):
    store = Store(tmp_path / "sweep.nc")
    store.keep_statics("key", {"draft": 0.25})
    assert store.statics("key") == {"draft": 0.25}
    path = store.folder / "key.json"
    path.write_text(path.read_text().replace("0.25", "0.35"))
    with pytest.warns(hydro.HydroWarning, match="damaged"):
        assert store.statics("key") is None


def test_new_inertia_and_limits_reuse_the_solve_but_not_what_follows_from_them(finished, copy, barge):
    changed = barge.replace({"loading.radii_of_gyration.1": 0.9, "stability.min_gm": 0.3})
    assert run_sweep(changed, VARY, copy, accuracy_warnings).solved == 0
    before, after = (hydro.load_sweep(path).sel({"hull.length": 4.0}) for path in (finished[0], copy))
    assert (after.natural_frequency.sel(mode="roll") < 0.9 * before.natural_frequency.sel(mode="roll")).all()
    assert after.passed.values.tolist() == [1, 0]  # GM is 0.333 and 0.233 m


@pytest.mark.slow
def test_a_changed_case_is_solved_anew(finished, copy, barge):
    denser = barge.replace({"water.density": 1250, "loading.mass": 10_000})  # at the same draft
    assert run_sweep(denser, {"hull.length": [4.0], HEIGHT: [0.5]}, copy, accuracy_warnings).solved == 1
    before = hydro.load_sweep(finished[0]).added_mass.sel({"hull.length": [4.0], HEIGHT: [0.5]})
    np.testing.assert_allclose(
        hydro.load_sweep(copy).added_mass, 1.25 * before, atol=1e-4 * before.max().item()
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"hull.width": 2.1},
        {"water.depth": 5},
        {"waves.omega": [1.0]},
        {"waves.headings_deg": [0]},
        {"solver.tolerance": 0.4},
        {"solver.engine": "capytaine"},
        {"solver.reference_point.3": -0.5},
        {"solver.gap_damping": 0.1},
    ],
    ids=str,
)
def test_whatever_a_solve_depends_on_changes_its_key(barge, changes):
    assert identity.solve_key(barge.replace(changes), "", [1, 0, 0]) != identity.solve_key(
        barge, "", [1, 0, 0]
    )


def test_pose_code_and_a_users_own_shape_change_the_key(barge, monkeypatch):
    class Stretched(Box):
        def floats(self):
            return Box(length=self.length * stretch, width=self.width, height=self.height).floats()

    keys = {identity.solve_key(barge, "", pose) for pose in ([1, 0, 0], [1.001, 0, 0], [1, 0.001, 0])}
    own = barge.replace({"hull": Stretched(length=4, width=2, height=2)})
    for stretch in (1.0, 1.1):  # noqa: B007 - the class reads it
        keys.add(identity.solve_key(own, "", [1, 0, 0]))
    monkeypatch.setattr(identity, "code_digest", lambda: "a later commit")
    assert len(keys | {identity.solve_key(barge, "", [1, 0, 0])}) == 6


@pytest.mark.slow
def test_a_mesh_file_saved_anew_under_the_same_name_is_never_stale(barge, tmp_path):
    write_mesh(barge.hull.floats()[0], tmp_path / "hull.stl")
    case = barge.replace({"hull": {"type": "mesh", "path": str(tmp_path / "hull.stl")}, "waves.omega": [1.0]})
    assert hydro.hydrostatics(case).draft == pytest.approx(1.0)
    first = hydro.sweep(case, {HEIGHT: [0.5]}, tmp_path / "sweep.nc")
    write_mesh(Box(length=5, width=2, height=2).floats()[0], tmp_path / "hull.stl")
    second = hydro.sweep(case, {HEIGHT: [0.5]}, tmp_path / "sweep.nc")
    assert (first.draft.item(), second.draft.item()) == pytest.approx((1.0, 0.8))
    assert second.added_mass[0, 0, 2, 2] > 1.2 * first.added_mass[0, 0, 2, 2]


def test_overlap_and_capsize_are_recorded_even_when_no_design_is_left(reference, tmp_path):
    sweep = hydro.sweep(reference, {"hull.count": [3, 4], HEIGHT: [3.0]}, tmp_path / "sweep.nc")
    capsized, overlapping = sweep.reason.values.ravel()
    assert "capsizes" in capsized and "overlap" in overlapping
    assert sweep.passed[0, 0] == 0 and sweep["hull.count"].dtype.kind == "i"


@pytest.mark.slow
def test_the_command_reports_failures_as_json_and_in_words(cli, copy, tmp_path):
    case = tmp_path / "barge.toml"
    case.write_text(
        "hull = {type='box', length=4, width=2, height=2}\n"
        "waves.omega = [1, 2, 3.2]\nsolver.tolerance = 0.5\n"
        "loading = {mass=8000, center_of_gravity=[0, 0, 0.5], radii_of_gyration=[0.7, 1.1, 1.2]}"
    )
    arguments = ("sweep", case, "--vary", "hull.length=1.5,4", "--vary", f"{HEIGHT}=0.5:0.6:2", "-o", copy)
    result = cli(*arguments, "--json")
    assert result.code == 0 and "Solving" in result.err
    assert (result.json()["designs"], result.json()["solved"], result.json()["reused"]) == (4, 0, 1)
    assert result.json()["failures"][1]["design"] == {"hull.length": 1.5, HEIGHT: 0.6}
    assert "hull.length = 1.5" in cli(*arguments).out
    with xr.open_dataset(copy) as plain:
        assert plain.excitation_force.dims[:3] == ("complex", "hull.length", HEIGHT)


def test_ranges_and_lists(barge):
    vary = parse_variations(["hull.length = 0.35:0.45:5", "water.depth=2, 3,inf", f"{HEIGHT}=-0.3:0.6:4"])
    assert Designs.checked(barge, vary).values == {
        "hull.length": (0.35, 0.375, 0.4, 0.425, 0.45),
        "water.depth": (2, 3, np.inf),
        HEIGHT: (-0.3, 0, 0.3, 0.6),
    }


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["hull.radus=0.3,0.4"], "did you mean 'radius'"),
        (["hull.radius"], "KEY=START:STOP:COUNT"),
        (["hull.radius=0,3:0,4:3"], "decimal points"),
        (["hull.radius=0,35,0,45"], "not a comma"),
        (["hull.radius=0.3:0.4:1"], "count from 2"),
        (["hull.radius=0.3:inf:3"], "finite ends"),
        (["hull.radius=0.3:0.4:1000000000000"], "count from 2"),
        (["hull.radius=nan"], "NaN"),
        (["hull.count=2.5"], "whole numbers"),
        (["hull.type=1"], "not a number"),
        (["hull.radius.x=1"], "plain value"),
        (["loading.center_of_gravity=1"], "name one entry"),
        (["loading.center_of_gravity.0=1"], "count from 1 to 3"),
        (["sump.width=8,9"], "has no sump"),
        (["waves.omega=1,2"], "dimensions of every sweep"),
        (["hull.length=4", "hull.length=5"], "twice"),
        ([f"{HEIGHT}=1", "loading.center_of_gravity.3=2"], "same number"),
        (["hull.length=4:5:1000", "hull.span=2:3:1000"], "1,000,000 designs"),
    ],
)
def test_bad_variations_are_refused_before_any_work(reference, tmp_path, texts, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.sweep(reference, parse_variations(texts), tmp_path / "sweep.nc")
    assert not list(tmp_path.iterdir())


def test_an_output_that_cannot_be_written_is_refused_before_any_work(barge, tmp_path):
    (tmp_path / "sweep.nc.designs").write_text("a file where the folder should go")
    for path in (tmp_path, tmp_path / "sweep.nc"):
        with pytest.raises(hydro.InputError, match=r"folder|cannot be written"):
            hydro.sweep(barge, VARY, path)


def test_an_interrupted_sweep_leaves_the_older_file(copy, barge, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    before = copy.read_bytes()
    monkeypatch.setattr(run.SweepFile, "write_verdict", interrupt)
    with pytest.warns(hydro.HydroWarning, match="run it again to resume"), pytest.raises(KeyboardInterrupt):
        run_sweep(barge, VARY, copy, accuracy_warnings)
    assert copy.read_bytes() == before
    assert sorted(path.name for path in copy.parent.iterdir()) == ["sweep.nc", "sweep.nc.designs"]


def test_a_file_of_format_version_1_opens():
    sweep = hydro.load_sweep(SAMPLE)
    assert sweep.attrs["format_version"] == 1 and json.loads(sweep.attrs["varied"]) == ["hull.length"]
    assert sweep.status.values.tolist() == ["failed", "ok"]
    assert sweep.gm_transverse[1] == pytest.approx(1 / 3)
    assert sweep.excitation_force.dtype.kind == "c"


def test_a_later_format_and_a_file_that_is_no_sweep_are_refused(tmp_path):
    with xr.open_dataset(SAMPLE) as sample:
        sample.assign_attrs(format_version=2).to_netcdf(tmp_path / "later.nc")
    xr.Dataset({"a": 1}).to_netcdf(tmp_path / "other.nc")
    for name, message in (("later.nc", "format version 2"), ("other.nc", "holds no sweep")):
        with pytest.raises(hydro.InputError, match=message):
            hydro.load_sweep(tmp_path / name)
