"""The forces of second order, against published values, closed forms and invariants."""

import numpy as np
import pytest

import hydro
from hydro.bem.second_order import interpolation
from hydro.core.rigid_body import HEAVE, HORIZONTAL, SURGE, YAW
from validation.second_order import qtf_checks as checks

pytestmark = pytest.mark.filterwarnings("error::hydro.HydroWarning")
ROUGH = 0.05  # a tolerance for which the first two meshes do


@pytest.fixture(scope="module")
def listed():
    return hydro.qtf(checks.listed_box(tolerance=ROUGH))


@pytest.mark.slow
def test_a_pile_in_oblique_waves_has_both_parts_of_the_series_solution_with_their_phases():
    assert max(checks.pile_misses(heading=35).values()) < 0.01


@pytest.mark.parametrize("pair", checks.KIM_AND_YUE)
def test_a_short_pile_has_the_values_of_kim_and_yue(pair):
    assert checks.kim_and_yue(pair) == pytest.approx(checks.KIM_AND_YUE[pair], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mode", "depth", "order"),
    [(SURGE, np.inf, 5), (HEAVE, 2.0, 5), pytest.param(YAW, 1.12, 8, marks=pytest.mark.slow)],
)
def test_a_slow_offset_changes_the_first_order_force_as_a_new_position_does(mode, depth, order):
    """In the shallowest water the hull is its own control surface, which needs a higher order."""
    assert checks.slow_offset_miss(mode, depth, order) < 0.01


@pytest.mark.slow
def test_a_sphere_that_spins_about_its_centre_disturbs_nothing():
    assert checks.spinning_sphere_miss() < 0.01


def test_a_small_sphere_follows_the_water_at_second_order():
    assert checks.following_sphere_miss() < 0.01


@pytest.mark.slow
def test_the_dataset_has_the_symmetry_and_the_parts_of_its_convention(listed):
    for kind in checks.KINDS:
        force = listed[f"{kind}_force"]
        assert force.dims == ("omega", "omega_2", "wave_direction", "influenced_dof")
        swapped = force.values.swapaxes(0, 1)
        np.testing.assert_allclose(force, swapped.conj() if kind == "difference" else swapped, atol=1e-9)
        parts = [listed[f"{kind}_force_{part}"] for part in ("quadratic", "motion", "potential")]
        np.testing.assert_allclose(sum(parts), force, atol=1e-9)
        assert listed[f"{kind}_force_free_surface_error"].max() > 0


@pytest.mark.slow
def test_the_diagonal_is_the_mean_drift_of_both_methods(listed):
    drift = hydro.mean_drift(checks.listed_box(tolerance=ROUGH))
    diagonal, error = (
        np.einsum("iihk->ihk", listed[name]) for name in ("difference_force", "difference_force_error")
    )
    for name in ("drift_force", "drift_force_by_pressure"):
        assert (np.abs(diagonal - drift[name].values) <= error + drift[f"{name}_error"].values).all()
    by_momentum = drift["drift_force"].values[..., HORIZONTAL]
    np.testing.assert_allclose(diagonal[..., HORIZONTAL], by_momentum, atol=0.01 * np.abs(by_momentum).max())


@pytest.mark.slow
def test_no_force_depends_on_the_reference_point(listed):
    case = checks.listed_box(tolerance=ROUGH, reference_point=[1.0, -0.7, -2.0])
    moved = hydro.move_reference_point(hydro.qtf(case), [0, 0, 0])
    assert checks.bars_apart(moved, listed) < 0.2
    drift = hydro.move_reference_point(hydro.mean_drift(case), [0, 0, 0])["drift_force"]
    assert (abs(drift - listed["drift_force"]) < 0.02 * abs(listed["drift_force"]).max()).all()


@pytest.mark.slow
def test_no_force_depends_on_the_inner_radius_of_the_surface_integral(listed):
    assert checks.bars_apart(checks.with_inner_radius(checks.listed_box(tolerance=ROUGH), 2.3), listed) < 1


@pytest.mark.slow
def test_a_hull_away_from_the_origin_differs_only_by_the_phases_of_its_waves():
    omega, place, heading = np.array([1.5, 2.2]), np.array([3.0, -2.0, 0.0]), np.radians(30)

    def submerged(center):
        return hydro.Case(
            hull={"type": "solids", "solids": [{"type": "sphere", "center": [*center[:2], 1], "radius": 1}]},
            support={"type": "fixed", "draft": 2.4},
            waves={"omega": omega, "headings_deg": [30]},
            solver={"tolerance": ROUGH},
        )

    here, there = (hydro.qtf(submerged(center)) for center in (0 * place, place))
    center = there["center_of_buoyancy"].values
    phase = np.exp(1j * omega**2 / float(here["g"]) * (center[:2] @ [np.cos(heading), np.sin(heading)]))
    there = hydro.move_reference_point(there, center * [1, 1, 0])
    for name, phases in (
        ("sum_force", np.outer(phase, phase)),
        ("difference_force", np.outer(phase, phase.conj())),
    ):
        expected = here[name].values * phases[..., None, None]
        np.testing.assert_allclose(there[name], expected, atol=0.01 * np.abs(expected).max())


@pytest.mark.slow
def test_flows_between_the_sampled_frequencies_give_the_forces_of_flows_that_are_solved(monkeypatch):
    case = checks.pile(2, [1.0, 1.37, 1.9, 2.21, 2.83, 3.3], ROUGH)
    sampled = hydro.qtf(case)
    monkeypatch.setattr(interpolation, "_FIRST", 1000)
    assert 0 < checks.bars_apart(sampled, hydro.qtf(case)) < 1


def test_the_sums_can_be_left_out_and_the_command_stores_the_result(cli, tmp_path):
    path = tmp_path / "pile.toml"
    path.write_text(
        '[hull]\ntype = "cylinder"\nradius = 1\nheight = 2\n[support]\ntype = "fixed"\ndraft = 1\n'
        "[water]\ndepth = 1\ngravity = 9.81\ndensity = 1000\n"
    )
    omega = ",".join(str((9.81 * nu) ** 0.5) for nu in (1, 2))
    result = cli("qtf", path, "--omega", omega, "--no-sums", "-o", tmp_path / "qtf.nc")
    assert "difference of two frequencies" in result.out
    stored = hydro.load_coefficients(tmp_path / "qtf.nc")
    assert "sum_force" not in stored
    assert abs(stored["difference_force_potential"].values[0, 1, 1, SURGE]) == pytest.approx(
        1.936 * 9810, rel=0.01
    )


def test_pairs_that_miss_the_tolerance_are_marked_and_named(monkeypatch):
    monkeypatch.setattr("hydro.bem.refinement.refine._ALL_MESHES", 0)
    with pytest.warns(hydro.HydroWarning) as warnings:
        qtf = hydro.qtf(checks.pile(4, [1.0, 4.0], tolerance=0.0005))
    assert any("sum QTF misses the tolerance of 0.05 %" in str(warning.message) for warning in warnings)
    assert qtf["sum_tolerance_met"].values[[0, 1], [0, 1]].tolist() == [True, False]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sump": {"length": 12, "width": 9}}, "a closed basin has none"),
        ({"solver.gap_damping": 0.02}, "no theory of second order"),
        ({"solver.refine": False}, "curved elements"),
        ({"solver.modes": ["heave"]}, "all six modes"),
        ({"waves.omega": np.linspace(0.5, 2, 101).tolist()}, "at most 100 frequencies"),
        (
            {"waves.omega": np.linspace(0.5, 2, 99).tolist(), "waves.headings_deg": list(range(0, 360, 10))},
            "100,000 pairs",
        ),
        ({"waves.omega": [1.0, 1.00001]}, "too close"),
        ({"waves.omega": [1.0, 45.0]}, "sum frequencies reach 90 rad/s.*sums=False"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_solve(changes, words, monkeypatch):
    monkeypatch.delattr("hydro.bem.fast.engine.FastEngine.potentials")
    with pytest.raises(hydro.InputError, match=words):
        hydro.qtf(checks.listed_box().replace(changes))
