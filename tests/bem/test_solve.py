"""The whole solve against independent truth."""

import json
from dataclasses import replace

import numpy as np
import pytest

import hydro
from hydro.bem.blocks import Values
from hydro.bem.discretisations import discretisation_for
from hydro.bem.engines import problem_for
from hydro.bem.fast.engine import FastEngine
from hydro.bem.refinement.irregular import lowest_irregular_frequency
from hydro.bem.refinement.refine import refine_limit
from hydro.bem.refinement.sequence import MeshSequence
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.waves import group_velocity, wavenumber
from hydro.figures.coefficients import coefficients_figure, excitation_figure
from hydro.geometry.mesh import Mesh
from hydro.geometry.pose import Pose
from hydro.report.coefficients import accuracy_findings
from validation.accuracy import error_bars
from validation.coefficients import reference

HEMISPHERE_MASS = 2000 * np.pi / 3


def diagonal(variable):
    return np.diagonal(variable.values, axis1=-2, axis2=-1)


@pytest.fixture(scope="module")
def box(box_case):
    waves = {"omega": np.linspace(0.05, 3.5, 70), "headings_deg": np.arange(0, 360, 15)}
    return hydro.solve(box_case.replace({"waves": waves, "solver.tolerance": 0.02}))


@pytest.fixture(scope="module")
def resonant():
    case = reference.case_for("deep").replace(
        {"waves.omega": np.linspace(4, 5.7, 35), "solver.tolerance": 0.03}
    )
    return hydro.solve(case)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("water", "engine", "tolerance", "allowed"),
    [
        ("deep", "fast", 0.001, 0.001),
        ("depth_3", "fast", 0.001, 0.001),
        pytest.param("deep_gaps", "fast", 0.01, 0.01, marks=pytest.mark.slow),
        ("deep", "capytaine", 0.5, 0.03),
    ],
)
def test_the_reference_tables_are_met_with_their_phases(water, engine, tolerance, allowed):
    dataset = hydro.solve(
        reference.case_for(water).replace({"solver": {"engine": engine, "tolerance": tolerance}})
    )
    assert max(reference.differences(dataset, water).values()) < allowed
    assert dataset.tolerance_met.all()


@pytest.mark.parametrize("shape", ["hemisphere", "sphere"])
def test_a_hemisphere_meets_hulme(shape):
    """J. Fluid Mech. 121 (1982), tables 1 and 2: ka = 1 and the limits, for surge and heave."""
    loading = {"mass": HEMISPHERE_MASS, "center_of_gravity": [0, 0, 0.5]}
    case = hydro.Case(hull={"type": shape, "radius": 1}, loading=loading, waves={"omega": [9.81**0.5]})
    ours = hydro.solve(case).isel(omega=0)
    for name, unit, printed in (
        ("added_mass", 1, (0.5740, 0.4284)),
        ("radiation_damping", 9.81**0.5, (0.3535, 0.2484)),
        ("added_mass_zero_frequency", 1, (0.5, 0.830951)),
        ("added_mass_infinite_frequency", 1, (0.273239, 0.5)),
    ):
        value, error = (
            diagonal(ours[key])[[0, 2]] / HEMISPHERE_MASS / unit for key in (name, f"{name}_error")
        )
        assert value == pytest.approx(printed, rel=0.01), name
        assert (error < 0.01 * value).all(), name
    alone = refine_limit(MeshSequence(discretisation_for(Setup.of(case), 0.0), 0.0, lid=False), np.inf)
    assert abs(alone.value[2, 2] - HEMISPHERE_MASS / 2) <= alone.error[2, 2]


def test_error_bars_hold_hulmes_whole_table(public_data):
    found = error_bars.hulme_errors(public_data)
    assert found.covered >= 0.9  # his rounding is part of the difference
    assert found.true.max() < 0.001


@pytest.mark.slow
def test_a_cylinder_meets_eigenfunction_matching_at_the_tightest_tolerance(public_data):
    assert np.abs(reference.cylinder_differences(public_data, 1e-4)).max() < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("is_flat", [False, True])
def test_error_bars_are_honest_against_far_higher_orders(box_case, is_flat):
    changes = {"hull.length": 5, "water.depth": 3.0, "waves.omega": np.linspace(0.5, 3.4, 57)}
    case = box_case.replace(changes | {"solver.tolerance": 0.09, "waves.headings_deg": [90, 135, 180]})
    found = error_bars.errors_of(case, 4, is_flat=is_flat)
    assert found.dataset.attrs["discretisation"] == ("flat panels" if is_flat else "curved elements")
    assert found.covered >= 0.95
    assert found.padding < 10


@pytest.mark.slow
def test_curved_elements_agree_with_flat_panels_when_listed_trimmed_and_damped():
    hull = {"type": "tubes", "count": 2, "radius": 0.4, "length": 2, "span": 1.1}
    case = hydro.Case(
        hull=hull,
        loading={"mass": 900, "center_of_gravity": [0.06, 0.08, 0.4]},
        water={"depth": 1.5},
        waves={"omega": [2.0, 4.6], "headings_deg": [35]},
        solver={"gap_damping": 0.1, "tolerance": 0.02},
    )
    setup, curved = Setup.of(case), hydro.solve(case)
    coarse, fine = (
        Values.of(FastEngine(problem_for(setup, replace(panels, lid=Mesh()), np.zeros(3))).solve([2.0, 4.6]))
        for panels in (case.hull.panels(setup.body.pose, resolution, np.inf) for resolution in (3, 5))
    )
    flat = fine + (fine - coarse) / ((5 / 3) ** 2 - 1)
    ours = curved.added_mass + 1j * curved.radiation_damping / curved.omega
    for mine, theirs in ((ours.values, flat.radiation), (curved.excitation_force.values, flat.excitation)):
        assert np.abs(mine - theirs).max() < 0.01 * np.abs(theirs).max()


@pytest.mark.slow
def test_a_thin_heave_plate_from_a_mesh_file_converges(tmp_path):
    """Its facets keep the volume, so the loft is the same body. A lone disc would have 8ρr³/3 (Lamb 1932)."""

    class Spar(hydro.LoftedHull):
        def lofts(self):
            return [hydro.Loft.revolved([(0, 15), (0.1, 15), (0.1, 3), (34, 3)], axis=(0, 0, 1))]

    hydro.write_mesh(Spar().coarse_floats(3.75)[0], tmp_path / "spar.stl")
    loading = {"mass": 1000 * np.pi * (22.5 + 9 * 28.9), "center_of_gravity": [0, 0, 5]}
    lofted, from_file = (
        hydro.solve(hydro.Case(hull=hull, loading=loading, waves={"omega": [0.5, 1.0]}))
        for hull in (Spar(), {"type": "mesh", "path": tmp_path / "spar.stl"})
    )
    mass = diagonal(from_file.added_mass)
    assert from_file.tolerance_met.all()
    assert mass[:, 3] == pytest.approx(mass[:, 4], rel=0.003)
    assert mass[:, :5] == pytest.approx(diagonal(lofted.added_mass)[:, :5], rel=0.01)
    assert mass[:, 2] == pytest.approx(8000 * 15**3 / 3, rel=0.06)


def test_flat_panels_on_a_smooth_hull_converge_at_second_order():
    """Against the exact heave added mass at infinite frequency, half the displaced mass."""
    case = hydro.Case(
        hull={"type": "hemisphere", "radius": 1},
        loading={"mass": HEMISPHERE_MASS, "center_of_gravity": [0, 0, 0]},
    )
    resolutions = [2, 4, 8]
    engines = [
        FastEngine(problem_for(Setup.of(case), case.hull.panels(Pose(1.0), r, np.inf), np.zeros(3)))
        for r in resolutions
    ]
    errors = [abs(engine.added_mass_limit(np.inf)[2, 2] - HEMISPHERE_MASS / 2) for engine in engines]
    assert np.polyfit(np.log(resolutions), np.log(errors), 1)[0] == pytest.approx(-2, abs=0.25)


def test_stated_errors_are_within_the_tolerance_of_each_peak(box):
    for name in ("added_mass", "radiation_damping"):
        assert (diagonal(box[f"{name}_error"]) <= 0.02 * diagonal(box[name]).max(axis=0)).all()
    assert [finding.level for finding in accuracy_findings(box)] == ["ok"]


def test_a_dense_grid_takes_few_solves(box):
    assert max(mesh["frequencies"] for mesh in json.loads(box.attrs["meshes"])) <= 24


def test_matrices_are_symmetric_and_damping_is_positive_down_to_the_longest_waves(box):
    for name in ("added_mass", "radiation_damping"):
        matrix, peaks = box[name].values, np.sqrt(diagonal(box[name]).max(axis=0))
        assert np.abs((matrix - matrix.mT) / np.outer(peaks, peaks)).max() < 0.01
    assert diagonal(box.radiation_damping).min() > 0
    assert max(box[f"{name}_residual"].max() for name in ("symmetry", "damping", "haskind")) < 0.01


def test_damping_is_the_energy_of_the_excitation_from_all_headings(box):
    """Haskind and Newman: B = k/(8πρg·c_g)·∫|X|² dθ."""
    omega = box.omega.values[:, None]
    factor = wavenumber(omega, np.inf, 9.81) / (4 * 1000 * 9.81 * group_velocity(omega, np.inf, 9.81))
    expected = factor * (abs(box.excitation_force) ** 2).mean("wave_direction").values
    assert (np.abs(diagonal(box.radiation_damping) - expected) < 0.02 * expected.max(axis=0)).all()
    # Yaw falls as ω¹¹, far below any interpolant's error, and is still right in proportion.
    assert diagonal(box.radiation_damping)[4:, 5] == pytest.approx(expected[4:, 5], rel=0.5)


def test_long_waves_lift_and_push_the_hull_as_they_would_its_water(box):
    longest = box.isel(omega=0, wave_direction=0)
    surge, _, heave = longest.excitation_force.values[:3]
    assert heave == pytest.approx(78_480, rel=2e-3)
    assert surge == pytest.approx(
        -1j * 0.05**2 * (8000 + box.added_mass_zero_frequency.values[0, 0]), rel=0.01
    )


def test_the_bound_on_irregular_frequencies_is_exact_for_a_box(box_case):
    assert lowest_irregular_frequency(box_case.hull, Pose(1.0), 9.81) == pytest.approx(4.28, abs=0.005)
    assert lowest_irregular_frequency(box_case.hull, Pose(3.0), 9.81) == np.inf


def test_curves_pass_smoothly_through_the_lids_onset_and_an_irregular_frequency(box_case):
    heave = hydro.solve(
        box_case.replace({"waves.omega": np.arange(3.57, 4.6, 0.05), "solver.tolerance": 0.09})
    )
    mass, damping = (diagonal(heave[name])[:, 2] for name in ("added_mass", "radiation_damping"))
    assert damping.min() > 0
    assert (np.diff(damping) < 0).all()
    assert np.abs(np.diff(mass, 2)).max() < 2e-3 * mass.max()


def test_a_tube_floating_deeper_than_its_axis_has_positive_damping_at_its_irregular_frequencies():
    hull = {"type": "tubes", "count": 1, "radius": 0.5, "length": 2}
    case = hydro.Case(
        hull=hull, loading={"mass": 1000, "center_of_gravity": [0, 0, 0.2]}, solver={"tolerance": 0.09}
    )
    with quietly():
        damping = diagonal(
            hydro.solve(case.replace({"waves.omega": np.linspace(5.5, 7.5, 41)})).radiation_damping
        )
    assert damping[:, :3].min() > 0
    assert (np.abs(np.diff(damping[:, :3], 2, axis=0)) < 0.02 * damping[:, :3].max(axis=0)).all()


@pytest.mark.parametrize(("kh", "depth"), [(0.05, 3), (0.11, 3), (0.13, 3), (20, 30), (2000, 3000)])
def test_any_depth_is_continuous_and_great_depth_is_deep_water(box_case, kh, depth):
    omega = np.sqrt(9.81 * kh / depth * np.tanh(kh)) * np.array([1, 1.00001])
    ours = hydro.solve(box_case.replace({"waves.omega": omega, "water.depth": float(depth)}))
    assert diagonal(ours.added_mass)[0] == pytest.approx(diagonal(ours.added_mass)[1], rel=1e-4)
    assert "added_mass_zero_frequency" not in ours
    if kh > 1:
        deep = hydro.solve(box_case.replace({"waves.omega": omega}))
        assert diagonal(ours.added_mass) == pytest.approx(diagonal(deep.added_mass), rel=1e-3)


def test_gap_resonances_are_found_labelled_and_resolved(resonant):
    places, modes = resonant.resonance_frequency.values, resonant.resonance_dof.values
    assert dict(zip(modes[:3], places[:3], strict=True)) == pytest.approx(
        {"Heave": 5.0, "Roll": 5.5, "Pitch": 5.5}, abs=0.1
    )
    assert set(resonant.resonance_kind.values) == {"gap"}
    assert diagonal(resonant.added_mass)[:, 2].min() < -50_000
    assert diagonal(resonant.radiation_damping).min() > 0
    assert resonant.tolerance_met.all()
    assert "resonates at 5.0" in accuracy_findings(resonant)[-1].text


@pytest.mark.slow
def test_one_frequency_beside_a_resonance_is_treated_like_many(resonant):
    case = reference.case_for("deep").replace({"waves.omega": [5.1], "solver.tolerance": 0.03})
    with quietly():
        one = hydro.solve(case).isel(omega=0)
    many = resonant.sel(omega=5.1, method="nearest")
    assert one.resonance_dof.values[0] == "Heave"
    assert abs(one.added_mass[2, 2] - many.added_mass[2, 2]) < one.added_mass_error[2, 2]


def test_figures_show_bands_analytic_lines_and_resonances(resonant):
    analytic = hydro.analytic_coefficients(reference.case_for("deep"))
    figure = coefficients_figure({"Analytic": analytic, "Open water": resonant})
    heave = figure.axes[4]
    assert {"Analytic", "Open water", "Gap resonance"} == {line.get_label() for line in heave.lines}
    assert len(heave.collections) == 1
    assert heave.get_title("left") == "Heave added mass (kg)"
    titles = [panel.get_title("left") for panel in excitation_figure({"Open water": resonant}).axes]
    assert "Heave force (N/m)" in titles and "Yaw moment (N·m/m)" not in titles


@pytest.mark.slow
def test_the_reference_point_changes_no_physics(box_case):
    case = box_case.replace({"waves.omega": np.linspace(1, 3, 15), "solver.tolerance": 0.09})
    here, there = (hydro.solve(case.replace({"solver.reference_point": p})) for p in ([0, 0, 0], [3, -2, 1]))
    moved = hydro.move_reference_point(here, [3, -2, 1])
    for name in ("added_mass", "radiation_damping", "excitation_force", "added_mass_infinite_frequency"):
        assert there[name].values == pytest.approx(moved[name].values, abs=1e-6)


@pytest.mark.parametrize(("engine", "refine"), [("fast", True), ("capytaine", False)])
def test_a_hull_away_from_the_origin_meets_the_wave_later(box_case, tmp_path, engine, refine):
    closed, datasets = box_case.hull.floats()[0], []
    for x, y in ((0, 0), (10, 20)):
        path = tmp_path / f"box{x}.obj"
        hydro.write_mesh(type(closed)(closed.vertices + np.array([x, y, 0]), closed.faces), path)
        changes = {"hull": {"type": "mesh", "path": str(path)}, "loading.center_of_gravity": [x, y, 0.6]}
        solver = {"engine": engine, "refine": refine, "tolerance": 0.5, "reference_point": [x, y, 0]}
        with quietly():
            datasets.append(hydro.solve(box_case.replace(changes | {"solver": solver})))
    delay = np.exp(1j * datasets[0].wavenumber * (10 * np.cos(np.pi / 6) + 20 * np.sin(np.pi / 6)))
    assert datasets[1].excitation_force.values == pytest.approx(
        (datasets[0].excitation_force * delay).values, abs=5
    )
    assert ("faceting" in accuracy_findings(datasets[0])[0].text) == refine
