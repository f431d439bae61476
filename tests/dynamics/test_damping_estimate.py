"""The estimate of viscous damping, against closed forms and published drag coefficients."""

import math

import numpy as np
import pytest

import hydro
from hydro.bem.slip import slip_on
from hydro.core.rigid_body import motion_transfer
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.damping_estimate import gap_damping_by_friction
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.losses import VISCOSITY, losses
from hydro.dynamics.natural import hull_roots
from hydro.statics.body import floating_body

SLOW = 0.05  # rad/s: the surface is then a mirror, and a floating half is half of a submerged whole
SWAY, ROLL = np.eye(6)[[1, 3]]
STOKES = 1000 * math.sqrt(VISCOSITY * SLOW / 2)
ESTIMATE = {"motions.damping.estimate": True}


def afloat(hull, volume, x=0, y=0):
    return floating_body(
        hydro.Case(hull=hull, loading={"mass": 1000 * volume, "center_of_gravity": [x, y, 0.1]})
    )


def per_metre(hull, area, speeds, part, omega=SLOW):
    """The ends drop out of the difference between two lengths."""
    short, long = (
        getattr(
            losses(slip_on(afloat(hull | {"length": n}, area * n), omega, omega), omega, 1000, speeds), part
        )
        for n in (12, 24)
    )
    return (long - short) / 12


def drag_coefficient(power, speed):
    return power / (2 / (3 * math.pi) * 1000 * 0.5 * speed**3)


TUBE = {"type": "tubes", "count": 1, "radius": 0.5}, math.pi / 8


def test_friction_on_a_tube_and_on_a_sphere_is_stokes():
    # Half of 4πR·ρ√(νω/2) and of 6πR²·ρ√(νω/2); Landau and Lifshitz, section 24.
    assert 2 * per_metre(*TUBE, SWAY, "friction") == pytest.approx(2 * math.pi * 0.5 * STOKES, rel=0.03)
    half = afloat({"type": "hemisphere", "radius": 0.5}, math.pi / 12)
    slip = slip_on(half, SLOW, SLOW)
    oblique = np.array([0.6, 0.8, 0, 0, 0, 0])
    assert 2 * losses(slip, SLOW, 1000, oblique).friction == pytest.approx(
        3 * math.pi * 0.25 * STOKES, rel=0.05
    )
    # A sphere that spins moves no water, and slides at its own speed: half of 8πR⁴/3.
    assert 2 * losses(slip, SLOW, 1000, ROLL).friction == pytest.approx(
        4 * math.pi / 3 / 16 * STOKES, rel=0.05
    )


@pytest.mark.parametrize(("kc", "published"), [(1, 0.08), (4, 0.32), (100, 0.8)])
def test_a_tube_has_the_published_drag_coefficient(kc, published):
    speed = kc * SLOW / (2 * math.pi)
    found = drag_coefficient(per_metre(*TUBE, speed * SWAY, "round_drag"), speed)
    assert found == pytest.approx(published, rel=0.03)


def test_a_square_has_the_published_drag_coefficient():
    power = per_metre({"type": "box", "width": 1, "height": 1}, 0.5, 1e-3 * SWAY, "edge_drag")
    assert drag_coefficient(power, 1e-3) == pytest.approx(3, rel=0.1)


def test_a_rolling_box_loses_what_ikeda_measured():
    """Section A of Ikeda, Himeno and Tanaka (1978) has C_R = 6.8 and 7.3."""
    omega = 0.751 * math.sqrt(2 * 9.81 / 2.5)
    power = per_metre({"type": "box", "width": 2.5, "height": 2}, 2.5, ROLL, "edge_drag", omega)
    assert power / (2 / (3 * math.pi) * 1000) == pytest.approx(7.05, rel=0.2)


def test_a_turned_raft_loses_the_same_and_only_inner_sides_face_a_gap():
    def raft(heading):
        across = np.array([-math.sin(heading), math.cos(heading), 0])
        tubes = [
            {
                "radius": 0.4,
                "length": 3,
                "center": y * across + [1, 2, 0.4],
                "heading_deg": math.degrees(heading),
            }
            for y in (-0.5, 0.5)
        ]
        slip = slip_on(afloat({"type": "free_tubes", "tubes": tubes}, 3 * math.pi * 0.16, 1, 2), 3.0, 3.0)
        surface = slip.surface
        speeds = motion_transfer([-1, -2, 0]) @ np.array([0, 0, 0.1, 0.5 * across[1], -0.5 * across[0], 0])
        return losses(slip, 3.0, 1000, speeds), surface.hull.areas[surface.faces_gap].sum()

    (straight, area), (turned, _) = raft(0.0), raft(0.6)
    assert area == pytest.approx(math.pi * 0.4 * 3, rel=0.02)
    assert vars(turned) == pytest.approx(vars(straight), rel=0.03)


def test_a_mesh_file_loses_what_its_exact_hull_does(reference):
    exact = floating_body(reference)
    faceted = floating_body(
        reference.replace({"hull": {"type": "mesh", "path": "meshes/three-tubes-closed.obj"}})
    )
    found, wanted = (
        losses(slip_on(each, 3.5, 3.5), 3.5, 1000, 0.5 * ROLL).total for each in (faceted, exact)
    )
    assert found == pytest.approx(wanted, rel=0.2)


@pytest.fixture(scope="module")
def listed(barge):
    case = barge.replace(
        {"loading.center_of_gravity": [0.1, 0.06, 0.6], "waves.omega": np.linspace(0.3, 3.6, 12)}
        | {"motions.mooring": {"stiffness": [0, 8000, 0, 0, 0, 0]}}
        | ESTIMATE
    )
    return case, hydro.solve(case)


@pytest.mark.slow
def test_each_natural_motion_of_a_listed_moored_hull_loses_its_own_power_once(listed):
    case, coefficients = listed
    body = floating_body(case)
    equation = equation_of_motion(coefficients, case.motions, body)
    viscous = viscous_damping(equation)
    assert set(viscous.estimates) == {"sway", "heave", "roll", "pitch"}
    for mode, estimate in viscous.estimates.items():
        root = hull_roots(equation, mode)[0]
        speeds = root.omega * estimate.amplitude * root.shape
        taken = viscous.linear @ speeds**2 / 2 + 4 / (3 * math.pi) * viscous.quadratic @ np.abs(speeds) ** 3
        at_origin = motion_transfer(-body.center_of_gravity) @ speeds
        true = losses(slip_on(body, root.omega, 3.0), root.omega, 1000, at_origin).total
        assert taken == pytest.approx(true, rel=0.05)


def test_the_amplitude_of_the_estimate_is_that_of_the_response(barge):
    case = barge.replace({"waves": {"omega": np.linspace(1, 3.6, 14), "headings_deg": [90]}} | ESTIMATE)
    coefficients = hydro.solve(case)
    estimate = hydro.seakeeping(coefficients, case).viscous_damping["roll"].estimate
    roll = hydro.response(coefficients, case, omega=estimate.omega).sel(radiating_dof="Roll")
    assert 0.1 * abs(roll.item()) == pytest.approx(estimate.amplitude, rel=0.1)


def test_given_damping_stays_and_the_factor_scales_all(listed):
    case, coefficients = listed

    def used(changes):
        case_now = case.replace(changes)
        return viscous_damping(equation_of_motion(coefficients, case_now.motions, floating_body(case_now)))

    given = {"motions.damping.heave": {"linear": 700}}
    whole, half = used(given), used(given | {"motions.damping.factor": 0.5})
    assert (whole.linear[2], whole.quadratic[2]) == (700, 0) and "heave" not in whole.estimates
    assert whole.quadratic[3] > 0
    assert [*half.linear, *half.quadratic] == [*whole.linear / 2, *whole.quadratic / 2]


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_mode_outside_the_coefficients_is_told(listed):
    case, coefficients = listed
    with pytest.warns(hydro.HydroWarning, match="No viscous damping is estimated for heave"):
        hydro.response(coefficients.sel(omega=slice(0, 1.3)), case)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_friction_in_a_narrow_gap_is_that_of_two_walls():
    class Twin(hydro.LoftedHull):
        def lofts(self):
            section = np.array([(0.03, 0), (0.5, 0), (0.5, 1.5), (0.03, 1.5)])
            return [
                hydro.Loft.through([[(x, side * y, z) for y, z in section] for x in (-8, 8)])
                for side in (-1, 1)
            ]

    loading = {"mass": 15040, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.4, 4, 4]}
    case = hydro.Case(hull=Twin(), loading=loading, solver={"tolerance": 0.5})
    case = case.replace({"waves": {"omega": np.linspace(2.5, 3.1, 13), "headings_deg": [90]}})

    equation = equation_of_motion(hydro.solve(case), case.motions, floating_body(case))
    omega, found = equation.gap_resonance, gap_damping_by_friction(equation)
    # A column of water between two walls takes √(νω/2)·draft·ω / (g·gap).
    assert found == pytest.approx(math.sqrt(VISCOSITY * omega / 2) * omega / (9.81 * 0.06), rel=0.3)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_the_slivers_and_uneven_panels_of_a_real_file_add_no_damping(public_data):
    """Robertson and others (NREL/TP-5000-60601, table 4-5) give 3.88e6 N·s²/m² for this hull's heave."""
    hull = {"type": "mesh", "path": public_data / "semisubmersibles/deepcwind.pnl", "waterline": 0.0}
    slip = slip_on(floating_body(hydro.Case(hull=hull, water={"depth": 200})), 0.36, 0.36)
    quadratic = losses(slip, 0.36, 1025, np.eye(6)[2]).total / (4 / (3 * math.pi))
    assert 0.5 < quadratic / 3.88e6 < 1.5
