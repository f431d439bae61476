import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.coefficients.state_space import radiation_model
from hydro.statics.body import floating_body

POINT = [0.7, -0.4, 0.3]


def test_stiffness_and_inertia_meet_those_computed_about_the_new_point(box, unsymmetric):
    moved = hydro.move_reference_point(unsymmetric, POINT)
    direct = floating_body(box.replace({"solver.reference_point": POINT}))
    np.testing.assert_allclose(moved["hydrostatic_stiffness"], direct.stiffness, atol=1e-3)
    np.testing.assert_allclose(moved["inertia_matrix"], direct.inertia, atol=1e-6)
    assert moved["rotation_center"].values.tolist() == POINT


def test_a_moment_gains_the_force_times_its_arm(unsymmetric):
    before = unsymmetric["excitation_force"].values
    after = hydro.move_reference_point(unsymmetric, POINT)["excitation_force"].values
    np.testing.assert_allclose(after[..., :3], before[..., :3])
    np.testing.assert_allclose(after[..., 3:], before[..., 3:] - np.cross(POINT, before[..., :3]))


def test_a_material_point_moves_the_same_by_capytaines_post_processing(unsymmetric):
    from capytaine.post_pro import rao

    before, after = (
        rao(dataset).transpose(..., "radiating_dof").values
        for dataset in (unsymmetric, hydro.move_reference_point(unsymmetric, POINT))
    )
    np.testing.assert_allclose(after[..., 3:], before[..., 3:])
    np.testing.assert_allclose(after[..., :3], before[..., :3] + np.cross(before[..., 3:], POINT))


def test_moving_there_and_back_changes_nothing(unsymmetric):
    back = hydro.move_reference_point(hydro.move_reference_point(unsymmetric, POINT), [0, 0, 0])
    xr.testing.assert_allclose(back, unsymmetric, atol=1e-8)


def test_moved_errors_bound_every_true_error_and_are_reached(make_dataset, unsymmetric):
    errors = np.abs(unsymmetric["radiation_damping"].values) / 100
    dataset = make_dataset(added_mass_error=errors)
    moved = hydro.move_reference_point(dataset, [0, 0, 0.5])
    signs = np.random.default_rng(1).choice([-1, 1], (200, *errors.shape))
    true = [dataset[["added_mass"]] + errors * sign for sign in signs]
    stacked = xr.concat(true, "trial").assign_coords(rotation_center=dataset["rotation_center"])
    worst = abs(hydro.move_reference_point(stacked, [0, 0, 0.5])["added_mass"] - moved["added_mass"]).max(
        "trial"
    )
    np.testing.assert_allclose(worst, moved["added_mass_error"])


def test_a_mode_shape_moves_as_a_motion(make_dataset):
    dataset = make_dataset(coupled_motion=(("coupled_mode", "radiating_dof"), [[0, 0, 0, 0.1, 0, 0]]))
    moved = hydro.move_reference_point(dataset, [0, 0, 2])
    np.testing.assert_allclose(moved["coupled_motion"], [[0, -0.2, 0, 0.1, 0, 0]])


def test_spare_buoyancy_of_a_moored_hull_gains_an_arm(make_dataset):
    """About a point 1 m down, C44 = ρg(I + V·z_B) - m·g·z_G with I = 8/3 m⁴, z_B = 0.5 m and z_G = 0.8 m."""
    stiffness = np.diag([0, 0, 78_480, 9810 * (8 / 3 - 8 * 0.5) + 5000 * 9.81 * 0.2, 0, 0])
    moved = hydro.move_reference_point(make_dataset(mass=5000, hydrostatic_stiffness=stiffness), [0, 0, -1])
    expected = 9810 * (8 / 3 + 8 * 0.5) - 5000 * 9.81 * 0.8
    assert moved["hydrostatic_stiffness"].values[3, 3] == pytest.approx(expected)


def test_the_radiation_model_moves_with_its_coefficients(smooth):
    moved = hydro.move_reference_point(hydro.with_radiation_model(smooth), POINT)
    damping = moved["radiation_damping"].values
    fitted = radiation_model(moved).kernel(moved["omega"].values).real
    np.testing.assert_allclose(fitted, damping, atol=2e-3 * damping.max())
    np.testing.assert_allclose(
        moved["impulse_response"], radiation_model(moved).impulse_response(moved["time"]), atol=1e-6
    )


@pytest.mark.parametrize("point", [[0, 0], [0, 0, np.nan], "keel", None])
def test_a_point_needs_three_finite_numbers(unsymmetric, point):
    with pytest.raises(hydro.InputError, match=r"three finite numbers|point is .*; give a number"):
        hydro.move_reference_point(unsymmetric, point)
