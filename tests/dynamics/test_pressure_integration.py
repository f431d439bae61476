"""Parametric thresholds against a direct integration of the wave's pressure over the moving hull.

The integration shares no code with the package. It samples the true surface, where the package takes facets
and volumes, and it differentiates forces, where the package differentiates a potential.
"""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import hydro
from hydro.coefficients.matching import with_body
from hydro.statics.body import floating_body

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

DAMPING = {mode: {"ratio": 0.05} for mode in ("heave", "roll", "pitch")}
HEADINGS = [90, 120, 180]
COMMON = {
    "waves": {"omega": {"start": 0.3, "stop": 4.5, "count": 43}, "headings_deg": HEADINGS},
    "solver": {"tolerance": 0.5},
}
TUBES = hydro.Case(
    hull={"type": "tubes", "count": 3, "radius": 0.4, "length": 5.1, "span": 1.8},
    loading={"mass": 4371.07, "center_of_gravity": [0, 0, 1.35], "radii_of_gyration": [0.75, 1.3, 1.4]},
    motions={"damping": DAMPING},
    **COMMON,
)
BOX = hydro.Case(
    hull={"type": "box", "length": 4, "width": 2.2, "height": 1.5},
    loading={"mass": 6600, "center_of_gravity": [0, 0, 0.75], "radii_of_gyration": [0.85, 1.2, 1.3]},
    motions={"damping": DAMPING | {"roll": {"ratio": 0.01}}},
    **COMMON,
)


def middles(count):
    return (np.arange(count) + 0.5) / count


def tube_surface():
    """Points and vector areas, in hull axes."""
    angle = 2 * np.pi * middles(900)
    ring = np.column_stack([0 * angle, np.sin(angle), -np.cos(angle)])
    x, weights = np.polynomial.legendre.leggauss(24)
    points = [(0.4 * ring + [2.55 * at, 0, 0]) for at in x]
    areas = [ring * 2.55 * weight * 0.4 * 2 * np.pi / 900 for weight in weights]
    for end in (-1, 1):
        for radius in 0.4 * middles(30):
            points.append(radius * ring[::5] + [2.55 * end, 0, 0])
            areas.append(np.tile([end * radius * 0.4 / 30 * 2 * np.pi / 180, 0, 0], (180, 1)))
    points, areas = np.concatenate(points), np.concatenate(areas)
    return np.concatenate([points + np.array([0, y, 0.4]) for y in (-0.9, 0, 0.9)]), np.tile(areas, (3, 1))


def box_surface():
    size, points, areas = np.array([4, 2.2, 1.5]), [], []
    nodes, weights = np.polynomial.legendre.leggauss(16)
    rules = [((nodes + 1) / 2, weights / 2)] * 2 + [(middles(600), np.full(600, 1 / 600))]
    for axis, side in np.ndindex(3, 2):
        on_face = [([side], [1]) if each == axis else rules[each] for each in range(3)]
        places, shares = (
            np.stack(np.meshgrid(*part), axis=-1).reshape(-1, 3) for part in zip(*on_face, strict=True)
        )
        points.append((places - [0.5, 0.5, 0]) * size)
        areas.append(
            np.outer(shares.prod(axis=1), np.eye(3)[axis] * (2 * side - 1) * size.prod() / size[axis])
        )
    return np.concatenate(points), np.concatenate(areas)


def direct_threshold(case, surface, dataset, mode, heading_deg):
    """8ζ/h (m), with h the relative swing of the mode's stiffness per metre of wave amplitude."""
    name = ("roll", "pitch")[mode - 3]
    natural = hydro.natural_frequencies(dataset, case)[name].omega
    central = hydro.move_reference_point(dataset, dataset.center_of_mass.values)
    there = central[["added_mass", "radiation_damping"]].interp(omega=natural, method="cubic")
    mass, stiffness = (
        central.inertia_matrix.values + there.added_mass.values,
        central.hydrostatic_stiffness.values,
    )
    sideways = 4 - mode
    shape = np.eye(6)[mode] - np.eye(6)[sideways] * mass[sideways, mode] / mass[sideways, sideways]
    ratio = getattr(case.motions.damping, name).ratio
    ratio += shape @ there.radiation_damping.values @ shape * natural / (2 * stiffness[mode, mode])

    omega, depth, amplitude = 2 * natural, case.water.depth, 0.005
    k = omega**2 / 9.81
    for _ in range(100):
        k = (k + omega**2 / 9.81 / np.tanh(k * depth)) / 2
    along = np.array([np.cos(np.radians(heading_deg)), np.sin(np.radians(heading_deg)), 0])
    motion = np.zeros(6)
    if omega <= dataset.omega[-1]:
        motion = hydro.response(dataset, case, omega=omega).values[0, HEADINGS.index(heading_deg)]
    points, areas = surface[0] - case.loading.center_of_gravity, surface[1]
    step = 0.02 / np.abs(points[:, sideways]).max()

    def force(position, phase):
        turn = Rotation.from_euler("xyz", position[3:]).as_matrix()
        arms, outwards = points @ turn.T, areas @ turn.T
        place = arms + dataset.center_of_mass.values + position[:3]
        z = place[:, 2]
        decay = (np.exp(k * z) + np.exp(-k * (z + 2 * depth))) / (1 + np.exp(-2 * k * depth))
        pressure = 9810 * np.maximum(amplitude * decay * np.cos(k * place @ along - phase) - z, 0)
        return -shape @ np.concatenate([pressure @ outwards, pressure @ np.cross(arms, outwards)])

    swing = 0
    for phase in np.arange(4) * np.pi / 2:
        riding = (amplitude * motion * np.exp(-1j * phase)).real
        restoring = (force(riding - step * shape, phase) - force(riding + step * shape, phase)) / (2 * step)
        swing += restoring * np.exp(1j * phase) / 2
    return 8 * ratio * amplitude * stiffness[mode, mode] / abs(swing)


@pytest.fixture(scope="module")
def hulls():
    shallow = BOX.replace({"water.depth": 1.4})
    cases = {
        "tubes": (TUBES, tube_surface()),
        "box": (BOX, box_surface()),
        "shallow": (shallow, box_surface()),
    }
    return {name: (case, surface, hydro.solve(case)) for name, (case, surface) in cases.items()}


def loaded(hulls, hull, height):
    case, surface, dataset = hulls[hull]
    case = case.replace({"loading.center_of_gravity.3": height})
    return case, surface, with_body(dataset, floating_body(case))


@pytest.mark.slow
@pytest.mark.parametrize("heading_deg", HEADINGS)
@pytest.mark.parametrize(
    ("hull", "height", "names"),
    [
        ("tubes", 0.59, ["roll"]),
        ("tubes", 1.35, ["roll", "pitch"]),
        ("box", 0.75, ["roll", "pitch"]),
        ("shallow", 0.6, ["roll"]),
    ],
)
def test_the_linear_threshold_meets_the_integration(hulls, hull, height, names, heading_deg):
    case, surface, dataset = loaded(hulls, hull, height)
    result = hydro.parametric_stability(dataset.isel(wave_direction=[HEADINGS.index(heading_deg)]), case)
    for name in names:
        mode = result.modes[name]
        found = np.interp(2 * mode.natural_frequency, mode.thresholds.omega, mode.thresholds.height)
        expected = direct_threshold(case, surface, dataset, 3 + (name == "pitch"), heading_deg)
        # The swing goes as 1/height, and can pass through zero. A threshold of 100 m is as good as none.
        assert 1 / found == pytest.approx(1 / expected, rel=0.05, abs=0.01), name


@pytest.mark.parametrize("heading_deg", HEADINGS)
@pytest.mark.parametrize(("hull", "height"), [("tubes", 1.35), ("box", 0.85)])
def test_the_simulated_roll_starts_within_15_percent_of_the_integration(hulls, hull, height, heading_deg):
    """With light damping, so that the waves stay low. Higher ones also shift the natural frequency."""
    case, surface, dataset = loaded(hulls, hull, height)
    case = case.replace({"motions.damping.roll.ratio": 0.01})
    threshold = direct_threshold(case, surface, dataset, 3, heading_deg)
    period = hydro.natural_frequencies(dataset, case)["roll"].period

    def growth(factor):
        """Of the roll at half the wave's frequency, over ten of its periods."""
        simulation = {"wave_period": period / 2, "heading_deg": heading_deg, "initial_roll_deg": 0.3}
        simulation |= {"duration": 30 * period, "ramp": 3 * period}
        history = hydro.simulate(
            dataset, case.replace({"motions.wave_height": factor * threshold, "simulation": simulation})
        )
        roll = history["roll_deg"]
        early, late = (np.linspace(start, start + 4, 160, endpoint=False) * period for start in (15, 25))
        sizes = [abs(roll.interp(time=at).values @ np.exp(2j * np.pi * at / period)) for at in (early, late)]
        return sizes[1] / sizes[0]

    assert growth(0.85) < 1 < growth(1.15)
