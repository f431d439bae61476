import math
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from hydro.bem.capytaine_engine import CapytaineEngine
from hydro.bem.fast.engine import FastEngine
from hydro.bem.problem import Problem
from hydro.bem.stock_capytaine import TABLE, capytaine, green_function, stock_body
from hydro.case.environment import Water
from hydro.case.hulls.box import Box
from hydro.case.hulls.tubes import Tubes
from hydro.core.waves import group_velocity, wavenumber
from hydro.geometry.mesh import Mesh
from hydro.geometry.pose import Pose

TUBES = Tubes(count=3, radius=0.4, length=5.1, span=1.8)
POINT = np.array([0.3, -0.2, 0.1])


@pytest.fixture(scope="module")
def tubes():
    return TUBES.panels(Pose(0.443), 2, math.inf)


@pytest.fixture(scope="module")
def box():
    return Box(length=4, width=2, height=2).panels(Pose(1.0), 2, math.inf)


def problem(panels, depth=math.inf, gap_damping=0.0, headings=(0.4, 2.0)):
    return Problem(panels, Water(depth=depth), np.array(headings), POINT, gap_damping)


def curves(engine, omega):
    solutions = engine.solve(omega)
    radiation = np.array([one.radiation for one in solutions])
    excitation = np.array([one.froude_krylov + one.diffraction for one in solutions])
    return radiation.real, radiation.imag * np.reshape(omega, (-1, 1, 1)), excitation


def largest_miss(found, expected):
    """Over each curve's peak; a coupling is measured by its two modes."""
    misses = []
    for ours, theirs in zip(found, expected, strict=True):
        peaks = np.abs(theirs).max(axis=0)
        if peaks.shape == (6, 6):
            peaks = np.sqrt(np.outer(peaks.diagonal(), peaks.diagonal()))
        misses.append((np.abs(ours - theirs) / peaks).max())
    return max(misses)


@pytest.mark.slow
@pytest.mark.parametrize(("depth", "allowed"), [(math.inf, 0.001), (3.0, 0.005)])
@pytest.mark.parametrize("hull", ["tubes", "box", "heeled"])
def test_agrees_with_capytaine_on_the_same_mesh(request, hull, depth, allowed):
    heeled = hull == "heeled"
    panels = TUBES.panels(Pose(0.44, 0.1, 0.02), 1, math.inf) if heeled else request.getfixturevalue(hull)
    omega = [0.6, 2.0, 3.3] if heeled else [0.6, 2.0, 3.3, 4.3]
    fast, oracle = FastEngine(problem(panels, depth)), CapytaineEngine(problem(panels, depth))
    assert largest_miss(curves(fast, omega), curves(oracle, omega)) < allowed
    for limit in (math.inf, 0.0) if math.isinf(depth) else (math.inf,):
        assert (
            largest_miss([fast.added_mass_limit(limit)[None]], [oracle.added_mass_limit(limit)[None]])
            < allowed
        )


@pytest.mark.parametrize("depth", [math.inf, 2.0])
@pytest.mark.parametrize("lid", [True, False])
def test_symmetry_changes_nothing_beyond_round_off(box, depth, lid):
    def everything(panels):
        engine = FastEngine(problem(panels if lid else replace(panels, lid=Mesh()), depth))
        limits = (math.inf, 0.0) if math.isinf(depth) else (math.inf,)
        return [*curves(engine, [1.0, 3.0]), *(engine.added_mass_limit(limit)[None] for limit in limits)]

    whole = everything(box.unfolded())
    for folded in (box, box.unfolded(x=False), box.unfolded(y=False)):
        assert largest_miss(everything(folded), whole) < 1e-5  # the stored integrals have single precision


def test_two_threads_give_the_numbers_of_one(tubes):
    omega = [1.0, 2.0, 3.0]
    with threadpool_limits(1):
        alone = curves(FastEngine(problem(tubes, 3.0)), omega)
    with threadpool_limits(2):
        together = curves(FastEngine(problem(tubes, 3.0)), omega)
    assert largest_miss(together, alone) < 1e-12


def test_great_depth_meets_deep_water(box):
    omega = [3.0, 4.0]
    deep, finite = FastEngine(problem(box)), FastEngine(problem(box, depth=2000 * 9.81 / 16))
    assert largest_miss(curves(finite, omega), curves(deep, omega)) < 1e-6
    assert finite.added_mass_limit(math.inf) == pytest.approx(
        deep.added_mass_limit(math.inf), rel=1e-6, abs=1e-3
    )


@pytest.mark.parametrize("kh", [0.01, 0.05, 0.11, 0.13])
def test_long_waves_in_shallow_water_carry_off_the_flow_of_heave(box, kh):
    omega = math.sqrt(9.81 * kh / 3 * math.tanh(kh))
    damping = curves(FastEngine(problem(box, 3.0)), [omega])[1][0, 2, 2]
    assert damping == pytest.approx(1000 * omega * 8**2 / (4 * 3), rel=0.03)  # ρω·S²/4h


def radiated_share(panels, gap_damping, omega):
    """Heave damping by the waves that leave (Haskind and Newman), over the whole of it."""
    headings = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    _, damping, excitation = curves(FastEngine(problem(panels, math.inf, gap_damping, headings)), [omega])
    flux = wavenumber(omega, math.inf, 9.81) / (4 * 1000 * 9.81 * group_velocity(omega, math.inf, 9.81))
    return flux * np.mean(np.abs(excitation[0, :, 2]) ** 2) / damping[0, 2, 2]


def test_gap_damping_takes_energy_out_and_without_it_all_is_radiated(tubes):
    assert radiated_share(tubes, 0.0, 3.0) == pytest.approx(1, abs=0.02)
    assert 0 < radiated_share(tubes, 0.1, 4.8) < 0.7


def test_gap_damping_vanishes_continuously(tubes):
    omega = [2.0, 5.1]
    undamped = curves(FastEngine(problem(tubes)), omega)
    assert largest_miss(curves(FastEngine(problem(tubes, gap_damping=1e-9)), omega), undamped) < 1e-5


def test_gap_damping_flattens_the_resonance_and_never_feeds_energy_in(tubes):
    omega = np.linspace(4.6, 5.8, 25).tolist()
    undamped = curves(FastEngine(problem(tubes)), omega)[1][:, 2, 2].max()
    for ratio in (0.05, 1.0):
        damping = curves(FastEngine(problem(tubes, gap_damping=ratio)), omega)[1]
        assert damping[:, 2, 2].max() < 0.3 * undamped
        assert np.linalg.eigvalsh(damping + damping.swapaxes(1, 2)).min() > 0


def test_haskind_relation_holds_with_gap_damping():
    one = FastEngine(problem(TUBES.panels(Pose(0.443), 4, math.inf), gap_damping=0.3)).solve([4.0])[0]
    assert np.abs(one.haskind - one.diffraction).max() < 0.015 * np.abs(one.diffraction).max()


def test_the_oracle_radiates_from_a_lid_panel_as_from_its_neighbours(box):
    """Im G is smooth, so a panel's own entry must continue the others'. Capytaine 3.0.0 has its negative."""
    mesh = stock_body(box.unfolded()).mesh_including_lid
    single, _ = green_function().evaluate(mesh, mesh, wavenumber=0.01, water_depth=math.inf)
    lid = np.flatnonzero(mesh.faces_centers[:, 2] == 0)
    assert single[lid[0], lid[0]].imag == pytest.approx(single[lid[1], lid[0]].imag, rel=1e-3)


def test_the_oracle_finite_depth_fit_agrees_with_capytaines_other_fit(box):
    """At kh = 5 the default fit of Capytaine 3.0.0 is 1 % off; its Fortran one is right there."""
    mesh = stock_body(box.unfolded(), lid=False).mesh
    fit = green_function().find_best_exponential_decomposition
    other, mended = (
        capytaine.Delhommeau(**TABLE, finite_depth_prony_decomposition_method="fortran"),
        capytaine.Delhommeau(**TABLE),
    )
    mended.find_best_exponential_decomposition = fit
    ours, theirs = (f.evaluate(mesh, mesh, wavenumber=5 / 3, water_depth=3.0)[0] for f in (mended, other))
    assert np.abs(ours - theirs).max() < 2e-4 * np.abs(theirs).max()
