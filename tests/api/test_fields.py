"""Pressures, wave fields, Kochin functions and mean drift."""

import meshio
import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.core.waves import group_velocity
from validation.many_bodies import bodies, hemisphere_drift, pile

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


def test_the_field_round_a_pile_is_maccamy_and_fuchss():
    """On the pile, just off it, on the bottom, and far away."""
    points = np.array([[-1, 0, 0], [0.6, 0.8, -1], [0, -1.001, -0.3], [1.5, 0.4, -4], [40, -25, 0.0]])
    case = pile.pile(np.array([1.2]), 0.002)
    field = hydro.wave_field(case, case.waves.omega, points).isel(omega=0, wave_direction=0)
    assert field.pressure.values == pytest.approx(pile.pressure(1.2, points), abs=0.001 * 9810)
    steps = 1e-5 * np.eye(3)
    gradient = (
        np.array([pile.pressure(1.2, points + s) - pile.pressure(1.2, points - s) for s in steps]).T / 2e-5
    )
    assert field.velocity.values == pytest.approx(
        gradient / (1000j * case.waves.omega[0]), abs=0.01 * case.waves.omega[0]
    )


def test_the_drift_of_a_pile_is_havelocks():
    k = np.array([0.4, 1.0, 2.0])
    drift = hydro.mean_drift(pile.pile(k, 0.005)).isel(wave_direction=0).sel(influenced_dof="Surge")
    for name in ("drift_force", "drift_force_by_pressure"):
        assert drift[name].values == pytest.approx(pile.drift(k), rel=0.005)
    assert (np.abs(drift.drift_force - pile.drift(k)) < drift.drift_force_error).all()


@pytest.mark.slow
def test_the_held_pontoon_meets_the_reference():
    elevation, drift, by_pressure = bodies.held_still_misses()
    assert elevation < 0.005
    assert max(drift, by_pressure) < 0.005


def test_a_floating_hemisphere_drifts_as_in_wamit(public_data):
    assert hemisphere_drift.hemisphere_miss(public_data, periods=3) < 0.02


def test_the_vertical_drift_on_wamits_panels_is_wamits(public_data):
    """WAMIT's own two methods differ by a tenth of the peak on these panels."""
    assert hemisphere_drift.hemisphere_miss(public_data, periods=5, mode=2) < 0.1


@pytest.mark.slow
def test_the_vertical_drift_balances_the_momentum_of_the_water():
    by_pressure, by_momentum = hemisphere_drift.vertical_drifts(3.5)
    assert by_pressure == pytest.approx(by_momentum, rel=0.01)


@pytest.fixture(scope="module")
def beside_a_pier(box):
    pier = {"name": "pier", "hull": {"type": "cylinder", "radius": 0.6, "height": 3}, "position": [0.5, 2]}
    buoy = box("buoy", center=(0, 0, 0.3), heading_deg=20) | {"hull": {"type": "hemisphere", "radius": 0.95}}
    return hydro.Case(
        bodies=[buoy, pier | {"support": {"type": "fixed", "draft": 2}}],
        water={"depth": 2},
        waves={"omega": [2.8], "headings_deg": [50]},
        solver={"reference_point": [0.2, 0.1, -0.1]},
    )


@pytest.mark.slow
def test_both_methods_give_each_of_two_bodies_the_same_drift(beside_a_pier):
    drift = hydro.mean_drift(beside_a_pier)
    first, second = (
        drift[name].values.reshape(2, 6)[:, [0, 1, 5]] for name in ("drift_force", "drift_force_by_pressure")
    )
    assert (np.abs(first - second).max(axis=1) < 0.01 * np.abs(first).max(axis=1)).all()


@pytest.mark.slow
@pytest.mark.parametrize("sump", [None, {"length": 7, "width": 8, "angle_deg": 10, "damping": 0.05}])
def test_pressures_add_up_to_the_forces(beside_a_pier, sump):
    """In a sump the two come by different routes: a direct solve, and a fit between real frequencies."""
    case = beside_a_pier.replace({"sump": sump, "solver.tolerance": 0.5})
    found, dataset = hydro.hull_pressure(case, 2.8).isel(omega=0), hydro.solve(case).isel(omega=0)
    radiation = 2.8**2 * dataset.added_mass.values + 2.8j * dataset.radiation_damping.values
    expected = dataset.excitation_force.values + found.motion.values @ radiation.T
    on_pier = found.isel(panel=found.body_number.values == 1)
    loads = -(on_pier.normal * on_pier.area).values
    loads = np.hstack([loads, np.cross(on_pier.center.values - dataset.rotation_center.values[1], loads)])
    assert on_pier.pressure.values @ loads == pytest.approx(
        expected[:, 6:], abs=1e-3 * np.abs(expected[:, 6:]).max()
    )
    assert float(on_pier.area.sum()) == pytest.approx(2 * np.pi * 0.6 * 2, rel=1e-4)


@pytest.mark.slow
def test_the_waves_carry_away_what_the_damping_takes(beside_a_pier):
    case = beside_a_pier.replace({"solver.tolerance": 0.5})
    far, dataset = hydro.kochin(case, 2.8).kochin_radiation.values[0], hydro.solve(case)
    k, speed = float(dataset.wavenumber[0]), group_velocity(2.8, 2, 9.81)
    flux = 8 * np.pi**2 * 1000 * 9.81 * k / (2 * 2.8**2 * speed) * (far @ far.conj().T).real / far.shape[1]
    assert flux == pytest.approx(dataset.radiation_damping.values[0], abs=0.003 * flux.max())


@pytest.mark.slow
def test_the_water_in_a_sump_keeps_to_its_walls_and_its_surface(barge):
    case = barge.replace(
        {"water.depth": 2, "sump": {"length": 7, "width": 5, "position": [0.5, 0], "damping": 0.02}}
    )
    field = hydro.wave_field(case, 1.7, [[3, 1], [-2, 2.5], [2.5, -1.5]]).isel(omega=0)
    speed, peak = field.velocity.values, np.abs(field.velocity.values).max()
    assert max(np.abs(speed[:, 0, 0]).max(), np.abs(speed[:, 1, 1]).max()) < 2e-3 * peak
    assert speed[..., 2] == pytest.approx(-1.7j * (1 + 0.04j) * field.elevation.values, abs=5e-3 * peak)


def test_a_slow_tilt_leaves_the_water_level(barge):
    case = barge.replace(
        {"water.depth": 2, "sump": {"length": 7, "width": 5, "angle_deg": 90}, "support.type": "fixed"}
    )
    field = hydro.wave_field(case, 0.02, [[2.3, 1], [-1, -3]], velocity=False)
    assert field.elevation.values[0] == pytest.approx(np.array([[2.3, -1], [1, -3]]), abs=0.005)


@pytest.mark.slow
def test_gap_damping_leaves_the_pressure_alone_to_give_the_drift(reference):
    case = reference.replace({"waves.omega": [3.0], "solver": {"tolerance": 0.5, "gap_damping": 0.05}})
    drift = hydro.mean_drift(case)
    assert drift.attrs["drift_method"] == "pressure"
    assert (drift.drift_force == drift.drift_force_by_pressure).all()


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([[5, 0], [1, 0.5]], "number 2, at x = 1, y = 0.5, z = 0 m, is inside the hull"),
        ([[5, 0, 0.1]], "above still water"),
        ([[5, 0, -4]], "below the bottom"),
        ([[9e4, 0]], "too far"),
        ([[5, np.nan]], "finite"),
        ([1, 2, 3, 4], "rows of two or three"),
        (np.broadcast_to([5.0, 0], (1_000_001, 2)), "1,000,000 points"),
    ],
)
def test_a_point_that_is_not_in_the_water_is_refused(barge, points, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.wave_field(barge.replace({"water.depth": 3}), 2.0, points)


CASE = """
hull = { type = "hemisphere", radius = 1 }
loading = { mass = 2094, center_of_gravity = [0, 0, 0.6], radii_of_gyration = [0.5, 0.5, 0.5] }
waves = { omega = [2.5, 3.5], headings_deg = [90] }
solver.tolerance = 0.5
motions.mooring.stiffness = [500, 200, 0, 0, 0, 0]
"""


@pytest.mark.slow
def test_the_field_command_writes_what_paraview_and_xarray_open(cli, tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    result = cli(
        "field", tmp_path / "case.toml", "--omega", 3, "--count", 15, "-o", tmp_path / "f.nc", "--json"
    )
    assert [name.removeprefix(str(tmp_path)) for name in result.json()["files"]] == [
        "/f.nc",
        "/f.vtu",
        "/f_hull.nc",
        "/f_hull.vtu",
        "/f.png",
    ]
    field, surface = xr.load_dataset(tmp_path / "f.nc"), meshio.read(tmp_path / "f.vtu")
    assert np.hypot(field.x, field.y).min() > 1
    assert surface.point_data["elevation_omega3_heading90_imag"] == pytest.approx(
        field.elevation.values[1, 0, 0]
    )
    assert "kochin_diffraction" in field
    assert np.linalg.norm(meshio.read(tmp_path / "f_hull.vtu").points, axis=1) == pytest.approx(1, abs=1e-3)


@pytest.mark.slow
def test_the_mean_offset_is_the_drift_over_the_moorings_stiffness(cli, tmp_path):
    (tmp_path / "case.toml").write_text(
        CASE + "motions.sea = { significant_height = 0.1, peak_period = 1.0 }"
    )
    found = cli(
        "drift", tmp_path / "case.toml", "--json", "-o", tmp_path / "d.nc", "--figure", tmp_path / "d.png"
    ).json()
    sway = hydro.load_coefficients(tmp_path / "d.nc").drift_force.sel(influenced_dof="Sway").values[:, 0]
    regular, sea = found["mean_loads"]
    assert [regular["drift"], regular["mooring"]] == pytest.approx([sway.max() * 0.1**2] * 2, rel=1e-3)
    assert regular["offset"] == pytest.approx(regular["drift"] / 200, rel=1e-3)
    assert sea["drift"] == pytest.approx(2 * (0.1 / 4) ** 2 * sway[-1], rel=0.01)  # all of it is shorter


@pytest.mark.slow
def test_the_mooring_carries_the_wind_the_hose_and_the_forces_too(cli, tmp_path):
    (tmp_path / "case.toml").write_text(
        CASE
        + "stability.wind = { speed = 10, area = 0.5, height = 0.4 }\n"
        + "stability.hose = { pull = 30, position = [0, 0, 0] }\n"
        + "forces = [{ point = [0, 0, 0], force = [0, 8, 0] }]\n"
    )
    (load,) = cli("drift", tmp_path / "case.toml", "--json").json()["mean_loads"]
    wind = 1.225 * 1.2 * 0.5 * 10**2 / 2
    assert load["whole_mooring"] == pytest.approx(load["drift"] + wind + 30 + 8, rel=1e-3)
    assert load["whole_in_gust"] == pytest.approx(load["drift"] + 1.5 * wind + 30 + 8, rel=1e-3)
    assert load["whole_offset"] == pytest.approx((load["drift"] + wind + 30) / 200, rel=1e-3)
    assert "other horizontal loads, the mooring carries" in " ".join(
        cli("drift", tmp_path / "case.toml").out.split()
    )


@pytest.mark.slow
def test_the_pressure_on_sharp_hulls_gives_the_drift_that_the_momentum_gives():
    """Several bodies have no control surface, so the squared velocity is integrated up to their edges."""
    box = {"hull": {"type": "box", "length": 4, "width": 1.5, "height": 0.6}}
    box["support"] = {"type": "fixed", "draft": 0.3}
    case = hydro.Case(
        bodies=[box | {"name": "first"}, box | {"name": "second", "position": [5, 0]}],
        waves={"omega": [4], "headings_deg": [135]},
    )
    drift = hydro.mean_drift(case).isel(influenced_dof=[0, 1, 6, 7])
    by_momentum = drift["drift_force"].values
    assert drift["drift_force_by_pressure"].values == pytest.approx(
        by_momentum, abs=0.003 * by_momentum.max()
    )
