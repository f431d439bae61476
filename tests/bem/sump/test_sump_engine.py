import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from hydro.bem.capytaine_engine import CapytaineEngine
from hydro.bem.fast.engine import FastEngine
from hydro.bem.problem import Problem
from hydro.bem.stock_capytaine import capytaine, green_function, stock_body
from hydro.bem.sump.engine import Plan, SumpEngine
from hydro.bem.sump.modes import ModeFinder
from hydro.bem.sump.variables import surfaces
from hydro.case.domain import Basin
from hydro.case.environment import Sump, Water
from hydro.case.hulls.box import Box
from hydro.core.errors import InputError
from hydro.core.waves import wave_frequency
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose

BOX = Box(length=2, width=1, height=1)
MASS, WATERPLANE = 1000.0, 2.0
ASKEW = {"position": (0.6, -0.4), "angle_deg": 25.0}
TILTS = np.array([0, np.pi / 2])


def panels(resolution=2):
    return BOX.panels(Pose(0.5), resolution, math.inf)


def engine(mesh=None, depth=1.5, highest=4.5, **sump):
    water = Water(depth=depth)
    plan = Plan.of(Basin(water, Sump(**{"length": 5, "width": 4, "damping": 0.0, **sump})), highest, 0.01)
    return SumpEngine(Problem(mesh or panels(), water, TILTS, np.zeros(3)), plan)


def radiation(solver, omega):
    return np.array([one.radiation for one in solver.solve(omega)])


def excitation(solver, omega):
    return np.array([one.froude_krylov + one.diffraction for one in solver.solve(omega)])


def miss(found, expected):
    """Each entry over the geometric mean of its two modes' largest."""
    peaks = np.abs(np.diagonal(expected, axis1=-2, axis2=-1)).reshape(-1, 6).max(axis=0)
    return np.abs((found - expected) / np.sqrt(np.outer(peaks, peaks))).max()


@pytest.fixture(scope="module")
def centred():
    return engine()


@pytest.fixture(scope="module")
def askew():
    return engine(**ASKEW)


def meshed_walls(basin, cells):
    """The four walls in the hull's water axes, facing the water and graded towards the surface."""
    corners = np.array([(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)]) * basin.sides / 2
    z = -basin.depth * (1 - np.cos(np.linspace(0, np.pi / 2, cells // 2 + 1)))
    walls = []
    for start, end in itertools.pairwise(corners):
        x, y = np.linspace(start, end, cells + 1).T[..., None]
        walls.append(grid(basin.to_water(np.stack(np.broadcast_arrays(x, y, z), axis=-1))).flipped())
    return join(walls)


def by_meshed_walls(basin, omega, cells):
    """Capytaine's added mass, and its force per unit tilt, for which the walls move as a wavemaker."""
    hull, walls = panels().unfolded().hull, meshed_walls(basin, cells)
    mesh = stock_body(Panels(join([hull, walls]))).mesh
    on_hull = (np.arange(mesh.nb_faces) < len(hull))[:, None]
    motions = [np.broadcast_to(axis, (mesh.nb_faces, 3)) for axis in np.eye(3)]
    dofs = [
        motion * on_hull for motion in motions + [np.cross(axis, mesh.faces_centers) for axis in np.eye(3)]
    ]
    body = capytaine.FloatingBody(mesh, dict(zip("abcdefgh", dofs + motions[:2], strict=True)))
    solver = capytaine.BEMSolver(green_function=green_function(), method="direct")
    results = [
        solver.solve(
            capytaine.RadiationProblem(body=body, omega=omega, water_depth=basin.depth, radiating_dof=dof),
            _check_wavelength=False,
        )
        for dof in body.dofs
    ]
    added = np.array([[result.added_mass[dof] for result in results] for dof in "abcdef"])
    return added[:, :6], 9.81 * added[:, 6:].T


@pytest.mark.slow
def test_an_off_centre_hull_matches_capytaine_with_meshed_walls(askew):
    coarse, fine = (by_meshed_walls(askew.basin, 1.5, cells) for cells in (8, 12))
    added, force = (b + 0.8 * (b - a) for a, b in zip(coarse, fine, strict=True))
    assert miss(radiation(askew, [1.5])[0], added) < 0.02
    assert np.abs(excitation(askew, [1.5])[0] - force).max() < 0.02 * np.abs(force).max()


@pytest.mark.parametrize("sump", [{}, ASKEW, {"damping": 0.1}])
def test_the_level_rises_as_the_hull_sinks_slowly(sump):
    heave = radiation(engine(**sump), [1e-4])[0, 2, 2] * 1e-8
    assert heave == pytest.approx(-9810 * WATERPLANE**2 / (20 - WATERPLANE), rel=2e-3)


def test_a_steady_tilt_tilts_the_buoyancy(askew):
    assert excitation(askew, [1e-3])[0, :, :2] == pytest.approx(
        -9.81 * MASS * np.eye(2), abs=0.002 * 9.81 * MASS
    )


def test_the_matrix_is_symmetric_and_without_loss_real():
    matrix = radiation(engine(panels(3), highest=3.2, **ASKEW), [0.7, 1.5, 3.2])
    assert not matrix.imag.any()
    assert miss(matrix.swapaxes(1, 2), matrix) < 0.01


def test_losses_never_feed_energy_in():
    damping = radiation(engine(damping=0.02, **ASKEW), np.linspace(0.8, 4.5, 60).tolist()).imag
    values = np.linalg.eigvalsh(damping + damping.swapaxes(1, 2))
    assert (values[:, 0] > -1e-3 * values[:, -1]).all()


def test_a_sloshing_mode_has_the_damping_ratio_asked_for(centred):
    pole = math.sqrt(9.81 * ModeFinder(centred).held()[0].nu)
    surge = radiation(engine(damping=0.01), [0.99 * pole, pole, 1.01 * pole])[:, 0, 0].imag
    assert surge[[0, 2]] == pytest.approx(surge[1] / 2, rel=0.05)  # the half-power points


def test_planes_of_symmetry_and_quarter_turns_change_nothing(centred):
    omega = [1.0, 3.0, 4.2]
    for other in (engine(panels().unfolded()), engine(length=4, width=5, angle_deg=90.0)):
        assert miss(radiation(other, omega), radiation(centred, omega)) < 1e-3
        assert np.abs(excitation(other, omega) - excitation(centred, omega)).max() < 1e-3 * 9.81 * MASS


def test_the_split_of_the_green_function_changes_nothing_beside_a_wall():
    beside, omega = {"position": (0.0, 1.3), "damping": 0.02}, [1.0, 2.5, 4.0]
    low, high = engine(highest=4.0, **beside), engine(highest=7.0, **beside)
    assert miss(radiation(low, omega), radiation(high, omega)) < 1e-3
    assert miss(low.added_mass_limit(math.inf), high.added_mass_limit(math.inf)) < 1e-3


def test_walls_far_away_leave_the_open_water_limit():
    open_water = CapytaineEngine(Problem(panels(), Water(depth=1.5), TILTS, np.zeros(3)))
    assert (
        miss(engine(length=30, width=20).added_mass_limit(math.inf), open_water.added_mass_limit(math.inf))
        < 1e-3
    )


def test_a_large_damped_basin_tends_to_open_water():
    open_water = radiation(FastEngine(Problem(panels(), Water(depth=1.5), TILTS, np.zeros(3))), [2.0, 2.5])
    misses = [
        miss(
            radiation(engine(highest=2.5, length=size, width=0.8 * size, damping=4 / size), [2.0, 2.5]),
            open_water,
        )
        for size in (40, 240)
    ]
    assert misses[1] < 2 * 4 / 240  # what is left is the loss itself: ν is off by 2ζ
    assert misses[1] < misses[0] / 4


def test_the_lid_removes_the_irregular_frequency():
    k = math.pi * math.hypot(1 / 2, 1)
    omega = (math.sqrt(9.81 * k / math.tanh(0.5 * k)) * np.linspace(0.96, 1.04, 41)).tolist()

    def roughness(mesh):
        # So small a loss leaves the irregular frequency sharp, and so large a basin smooths the sloshing.
        heave = radiation(engine(mesh, highest=omega[-1], length=40, width=30, damping=0.02), omega)[:, 2, 2]
        return np.abs(heave - np.linspace(heave[0], heave[-1], len(omega))).max() / abs(heave[0])

    assert roughness(panels()) < 0.003 < roughness(replace(panels(), lid=Mesh()))


def test_a_small_hull_leaves_the_modes_of_the_empty_basin_even_the_double_ones():
    speck = Box(length=0.03, width=0.03, height=0.03).panels(Pose(0.01), 1, math.inf)
    found = np.sqrt([9.81 * mode.nu for mode in ModeFinder(engine(speck, length=4, width=4)).held()])
    k = np.sort(np.pi / 4 * np.hypot(*np.indices((4, 4))).ravel())[1:]
    exact = wave_frequency(k, 1.5, 9.81)
    assert found == pytest.approx(exact[exact < 4.5], rel=1e-3)


def test_coupled_frequencies_are_the_roots_of_the_equation_of_motion(centred):
    stiffness = np.diag([0, 0, 9810 * WATERPLANE, 900.0, 6000.0, 0])
    inertia = MASS * np.diag([1, 1, 1, 0.1, 0.4, 0.4])

    def heave(omega):
        return stiffness[2, 2] - omega**2 * (MASS + radiation(centred, [omega])[0, 2, 2].real)

    omega = np.linspace(1, 4.4, 700)
    values = stiffness[2, 2] - omega**2 * (MASS + radiation(centred, omega.tolist())[:, 2, 2].real)
    roots = [brentq(heave, *omega[i : i + 2]) for i in np.flatnonzero((values[:-1] > 0) & (values[1:] < 0))]
    modes = [mode for mode in ModeFinder(centred).afloat(stiffness, inertia) if mode.nu < 4.4**2 / 9.81]
    heaving = [mode for mode in modes if abs(mode.motion[2]) > 0.5 * np.abs(mode.motion).max()]
    assert len(roots) >= 2
    assert [math.sqrt(9.81 * mode.nu) for mode in heaving] == pytest.approx(roots, rel=1e-6)
    assert all(0 < mode.hull_share < 1 for mode in heaving)


@pytest.mark.parametrize("folded", [True, False])
def test_in_the_longest_mode_a_small_hull_moves_with_the_water(folded):
    solver = engine(panels() if folded else panels().unfolded(), highest=1.0, length=30, width=20)
    stiffness = np.diag([0, 0, 9810 * WATERPLANE, 900.0, 6000.0, 0])
    mode = ModeFinder(solver).afloat(stiffness, MASS * np.diag([1, 1, 1, 0.1, 0.4, 0.4]))[0]
    crest = np.abs(surfaces(solver, mode.surface[None])[2]).max()
    assert abs(mode.motion[0]) / crest == pytest.approx(1 / math.tanh(1.5 * math.pi / 30), rel=0.02)


@pytest.mark.parametrize("length", [200, 8000])
def test_a_basin_too_large_is_refused_with_a_frequency_that_works(length):
    sump = Sump(length=length, width=0.8 * length)
    with pytest.raises(InputError, match="too large for the method") as refusal:
        Plan.of(Basin(Water(depth=2), sump), 7.0, 0.01)
    allowed = float(str(refusal.value).split("below ")[1].split()[0])
    assert Plan.of(Basin(Water(depth=2), sump), allowed, 0.01).split.highest == pytest.approx(
        allowed**2 / 9.81
    )
