"""Held bodies, several bodies, wave fields and drift, against closed forms and other solvers."""

import shutil
import tempfile
from pathlib import Path

import numpy as np

import hydro
from hydro.api.field_files import write_fields
from hydro.core.errors import quietly
from hydro.core.rigid_body import HEAVE, HORIZONTAL
from hydro.core.wording import significant
from validation.coefficients.reference import TABLE
from validation.common import DOCS, ROOT, not_rerun, reference_data, table
from validation.hulls.drawn_hulls import drawn_cases
from validation.many_bodies import pile
from validation.many_bodies.hemisphere_drift import (
    RESONANCE,
    heave_at_resonance,
    hemisphere_miss,
    vertical_drifts,
)

TITLE = "Bodies, fields and drift"
SEED = 15


def two_cylinder_misses(folder: Path) -> np.ndarray:
    """Relative, of A, B and |X| in surge and heave, with both cylinders moving together."""
    k, *expected = np.loadtxt(folder / "semi_analytic/two_cylinders.txt").T
    omega, cylinder = np.sqrt(9.81 * k * np.tanh(4 * k)), {"type": "cylinder", "radius": 1, "height": 3}
    case = hydro.Case(
        bodies=[
            {"name": name, "hull": cylinder, "support": {"type": "fixed", "draft": 2}, "position": [x, 0]}
            for name, x in (("a", -1.3), ("b", 1.3))
        ],
        water={"depth": 4},
        waves={"omega": omega, "headings_deg": [0]},
        solver={"tolerance": 0.001},
    )
    dataset, radiation, forces = hydro.solve(case), [], []
    for dof in ("Surge", "Heave"):
        both = {dim: [f"a__{dof}", f"b__{dof}"] for dim in ("influenced_dof", "radiating_dof")}
        total = dataset[["added_mass", "radiation_damping", "excitation_force"]].sel(both).sum(list(both))
        radiation += [total.added_mass.values / 1000, total.radiation_damping.values / (1000 * omega)]
        forces.append(np.abs(total.excitation_force.values[:, 0]) / 9810)
    return np.abs(np.array([*radiation, *forces]) / expected - 1)


def held_still_misses() -> tuple[float, float, float]:
    """Of the elevation (per unit amplitude), and of the drift by each method (relative)."""
    expected = TABLE["held_still"]
    case = hydro.load_case(ROOT / "examples/reference.toml")
    case = case.replace({"support.type": "fixed", "waves.omega": expected["omega"]})
    field = hydro.wave_field(case, expected["omega"], [[0, y] for y in (0.45, -0.45, 3, -3)], velocity=False)
    elevation = np.abs(field.elevation.values[:, 0] - np.array(expected["elevation_90"]) @ [1, 1j]).max()
    drift, wanted = hydro.mean_drift(case), np.c_[expected["drift_sway_90"], expected["drift_surge_180"]]
    first, second = (
        np.abs(drift[name].values[:, [0, 1], [1, 0]] / wanted - 1).max()
        for name in ("drift_force", "drift_force_by_pressure")
    )
    return elevation, first, second


def _pile_rows() -> list[list[str]]:
    k = np.array([0.1, 0.5, 1, 2, 3, 3.832])
    case, angles = pile.pile(k, 0.001), np.linspace(0, np.pi, 7)
    drift, round_it = hydro.mean_drift(case), np.c_[np.cos(angles), np.sin(angles), 0 * angles]
    run_up = hydro.wave_field(case, case.waves.omega, round_it, velocity=False).pressure.values[:, 0]
    misses = {
        "force": drift.excitation_force.values[:, 0, 0] / pile.force(k) - 1,
        "run-up, of the wave's amplitude": (run_up - [pile.pressure(each, round_it) for each in k]) / 9810,
        "drift by momentum": drift.drift_force.values[:, 0, 0] / pile.drift(k) - 1,
        "drift by pressure, of its peak": (drift.drift_force_by_pressure.values[:, 0, 0] - pile.drift(k))
        / pile.drift(k).max(),
    }
    return [
        [f"Pile, {what}", "MacCamy and Fuchs", _percent(np.abs(miss).max())] for what, miss in misses.items()
    ]


def _method_rows() -> list[list[str]]:
    """The two methods on moving hulls, in oblique waves."""
    cases = {}
    for name, case in drawn_cases(SEED, 12).items():
        if case.solver.gap_damping == 0:
            radii = (
                0.3 * np.ptp(hydro.panel_mesh(case, resolution=1).unfolded().hull.vertices, axis=0)[[1, 0, 0]]
            ).tolist()
            waves = {"omega": case.waves.omega[12:37:8], "headings_deg": [135]}
            cases[name] = case.replace({"waves": waves, "loading.radii_of_gyration": radii})
    walkway = hydro.load_case(ROOT / "examples/walkway.toml")
    cases["`examples/walkway.toml`"] = walkway.replace(
        {"waves": {"omega": [2.5, 3.3, 4], "headings_deg": [135]}}
    )
    rows = []
    for name, case in cases.items():
        drift = hydro.mean_drift(case)
        first, second, error = (
            drift[key].values.reshape(drift.sizes["omega"], -1, 6)[..., HORIZONTAL[:2]]
            for key in ("drift_force", "drift_force_by_pressure", "drift_force_by_pressure_error")
        )
        miss = np.abs(first - second)
        inside = f"{np.count_nonzero(miss <= error)} of {miss.size}"
        rows.append([name, _percent((miss.max(axis=(0, 2)) / np.abs(first).max(axis=(0, 2))).max()), inside])
    return rows


def _draw_field() -> None:
    """For docs/fields.md."""
    case = hydro.load_case(ROOT / "examples/walkway.toml").replace({"waves.headings_deg": [120]})
    with tempfile.TemporaryDirectory() as folder:
        grid = {"points": None, "extent": None, "count": 201, "z": None, "velocity": False}
        *_, figure = write_fields(case, f"{folder}/field", [3.3], **grid)[1]
        shutil.copy(figure, DOCS / "figures/wave_field.png")


def _percent(share: float) -> str:
    return f"{significant(100 * share, 2)} %"


def section() -> str:
    if not (folder := reference_data()):
        return not_rerun("bodies", TITLE)
    with quietly():
        (elevation, first, second), surge = held_still_misses(), hemisphere_miss(folder)
        lifts = np.array([vertical_drifts(omega) for omega in (2.0, 3.0, 3.5, 4.0)])
        rows = [
            *_pile_rows(),
            [
                "Two cylinders, 18 values",
                "Lee's eigenfunction solution",
                _percent(two_cylinder_misses(folder).max()),
            ],
            ["Held pontoon, elevation, of the wave's amplitude", "The reference table", _percent(elevation)],
            ["Held pontoon, drift by momentum", "The same", _percent(first)],
            ["Held pontoon, drift by pressure", "The same", _percent(second)],
            [
                "Floating hemisphere, drift in surge, of its peak",
                "WAMIT, on the same 400 panels",
                _percent(surge),
            ],
            [
                "Floating hemisphere, drift in heave, of its peak",
                "The same",
                _percent(hemisphere_miss(folder, mode=HEAVE)),
            ],
            [
                "The true hemisphere, drift in heave, of its peak",
                "The momentum of the water round it",
                _percent(np.abs(np.diff(lifts)).max() / np.abs(lifts).max()),
            ],
        ]
        heaves = [[name, f"{value:.2f}"] for name, value in heave_at_resonance(folder).items()]
        methods = _method_rows()
        _draw_field()
    return f"""\
## {TITLE}

The pile has a radius of 1 m and stands in 4 m of water. It is solved from ka = 0.1 to 3.8 at a tolerance of
0.001, as the two cylinders are. The rest is at the default tolerance. The hemisphere is compared from
ka = 0.6 to 1.6, since WAMIT's run has no lid.

{table(("Quantity", "Against", "Largest difference"), rows)}

**The drift in heave depends strongly on the slope of the hull at the waterline.** The waves wet a strip of
the hull there, and a sloping strip is pushed upwards. The true hemisphere is vertical at the waterline, but
the top row of WAMIT's panels slopes by 5°. The next table shows the effect at {RESONANCE:g} rad/s, where
heave resonates. The radius is 1 m.

{table(("Hull", "Drift in heave, divided by ρg and by the squared amplitude (m)"), heaves)}

The next table compares the two methods for the drift with each other, on hulls that move in oblique waves.
They were drawn with the seed {SEED}, after the methods were finished. The difference is the largest in surge
and sway, over the body's largest drift. Momentum converges far faster, so the difference is the error of the
pressure integration. The last column says how often that method's own error bar holds it. A single hull has a
control surface, which makes the two methods nearly the same in surge and sway. The walkway has two bodies, so
its pressure is integrated over the hulls.

{table(("Hull", "Difference", "Inside the bar"), methods)}
"""
