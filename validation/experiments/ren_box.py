"""A free box in regular waves in a flume, measured by Ren, He, Dong and Wen."""

import math
import warnings
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import hydro
from hydro.figures import style
from validation.common import harmonic, not_rerun, reference_data, save_figure, table
from validation.experiments.prism import Prism, in_a_flume

TITLE = "A free box in waves"
BEAM, HEIGHT, DRAFT, WIDTH, DEPTH = 0.3, 0.2, 0.1, 0.4, 0.4  # m
MASS = 12  # kg
GYRATION = math.sqrt(0.15106 / MASS)  # m
SOLID_GYRATION = math.sqrt((BEAM**2 + HEIGHT**2) / 12)  # m, of a block of one density
PERIOD, WAVENUMBER = 1.2, 2 * math.pi / 1.936
HEIGHTS = {"H004": 0.04, "H010": 0.10}
# The waves travel along y here, so the paper's surge and pitch are sway and roll.
CURVES = {
    "Heave": ("heave", DEPTH, "Heave (m)"),
    "Surge": ("sway", DEPTH, "Surge about its drift (m)"),
    "Pitch": ("roll_deg", math.degrees(WAVENUMBER * DEPTH), "Pitch (°)"),
}


def prism_case(length: float, gyration: float = GYRATION) -> hydro.Case:
    return hydro.Case(
        hull={"type": "box", "length": length, "width": BEAM, "height": HEIGHT},
        loading={
            "mass": 1000 * BEAM * DRAFT * length,
            "center_of_gravity": [0, 0, HEIGHT / 2],
            "radii_of_gyration": [gyration, length / 3, length / 3],
        },
        water={"depth": DEPTH},
        motions={"held": ["surge", "pitch", "yaw"]},
    )


def simulated(per_length: xr.Dataset, height: float, gyration: float = GYRATION) -> xr.Dataset:
    """Five periods after the start has died away, with time in periods."""
    settings = {"wave_period": PERIOD, "ramp": 10 * PERIOD, "duration": 40 * PERIOD}
    case = prism_case(WIDTH, gyration).replace({"motions.wave_height": height, "simulation": settings})
    coefficients = in_a_flume(case, per_length, WIDTH)
    # The limit of the added mass is that of open water, so the fit finds its own.
    coefficients = coefficients.drop_vars("added_mass_infinite_frequency", errors="ignore")
    history = hydro.simulate(coefficients, case).sel(time=slice(35 * PERIOD, None))
    return history.assign_coords(time=history["time"] / PERIOD - 35)


def measured(folder: Path, run: str, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The number of waves that have passed the box, and the value in m or degrees.

    The box drifts with the waves, so it meets them less often than a fixed gauge does.
    """
    time, value = np.loadtxt(folder / f"{run}{name}.txt").T
    wave_speed = 2 * math.pi / (WAVENUMBER * PERIOD)
    scale = CURVES[name][1]
    return time * (1 - drift_speed(folder, run) / wave_speed), value * scale


def drift_speed(folder: Path, run: str) -> float:
    """In m/s."""
    time, surge = np.loadtxt(folder / f"{run}Surge.txt").T
    return float(np.polyfit(time, surge, 1)[0] * DEPTH / PERIOD)


def _first(time: np.ndarray, values: np.ndarray) -> complex:
    return complex(harmonic(time, values[:, None], 2 * math.pi, 1)[0])


def _without_drift(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    first = (_first(time, values) * np.exp(-2j * math.pi * time)).real
    return values - np.polyval(np.polyfit(time, values - first, 1), time)


def _figure(folder: Path, histories: dict[str, xr.Dataset]) -> Figure:
    figure = Figure(figsize=(9, 6), layout="constrained")
    for column, (run, history) in zip(figure.subplots(3, 2, sharex=True).T, histories.items(), strict=True):
        time = history["time"].values
        turns = np.angle(_first(*measured(folder, run, "Heave")) / _first(time, history["heave"].values))
        for panel, (name, (ours, _, label)) in zip(column, CURVES.items(), strict=True):
            at, values = measured(folder, run, name)
            computed = _without_drift(time, _sign(name) * history[ours].values)
            panel.plot(at, _without_drift(at, values), ".", color=style.INK, ms=4, label="Measured")
            panel.plot(time + turns / (2 * math.pi), computed, color=style.OPEN_WATER, label="Simulated")
            panel.set(ylabel=label, xlim=(0.5, 4.6))
        column[0].set_title(f"Waves of {HEIGHTS[run]:g} m")
        column[-1].set_xlabel("Waves that have passed the box")
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return figure


def _sign(name: str) -> int:
    """The paper's pitch is right-handed about an axis to the left of the waves, which is -x here."""
    return -1 if name == "Pitch" else 1


def section() -> str:
    if (data := reference_data()) is None:
        return not_rerun("ren_box", TITLE, 3)
    folder, rows = data / "ren2015_box", []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hydro.HydroWarning)
        # Waves much longer than the flume's would need prisms too long to solve.
        per_length = Prism(prism_case, BEAM).per_length(np.linspace(2.5, 13, 22))
        histories = {run: simulated(per_length, height) for run, height in HEIGHTS.items()}
        solid = simulated(per_length, HEIGHTS["H004"], SOLID_GYRATION)
    solid_pitch = _first(solid["time"].values, solid["roll_deg"].values)
    solid_difference = abs(solid_pitch / _first(*measured(folder, "H004", "Pitch"))) - 1
    for run, history in histories.items():
        theirs = {name: _first(*measured(folder, run, name)) for name in CURVES}
        ours = {
            name: _sign(name) * _first(history["time"].values, history[CURVES[name][0]].values)
            for name in CURVES
        }
        for name in CURVES:
            lag = np.angle(ours[name] / ours["Heave"] / (theirs[name] / theirs["Heave"]), deg=True)
            difference = f"{100 * (abs(ours[name] / theirs[name]) - 1):+.0f} %"
            sizes = f"{abs(theirs[name]):.3g}", f"{abs(ours[name]):.3g}"
            rows.append(
                [HEIGHTS[run], CURVES[name][2], *sizes, difference, "" if name == "Heave" else f"{lag:+.0f}"]
            )
    header = ["Wave height (m)", "Motion", "Measured", "Simulated", "Difference", "Difference in phase (°)"]
    speeds = [drift_speed(folder, run) for run in HEIGHTS]
    return f"""\
### {TITLE}

Ren, He, Dong and Wen (Applied Ocean Research 50, 2015) let a box float freely across a flume. It is 0.3 m
long and has a draft of 0.1 m, in water 0.4 m deep. The waves have a period of 1.2 s. We take the sizes and
the digitised curves from the FloatStepper project, not from the paper. The coefficients are the difference of
two long prisms. `hydro.simulate` gets no viscous damping, and nothing is fitted.

The table compares the amplitudes at the frequency at which the box meets the waves. The place of the wave
gauge is not known, so phases count from the heave.

{table(header, rows)}

{save_figure(_figure(folder, histories), "ren-box", "The measured and the simulated motions of the box")}

The measured box also drifts, at {speeds[0]:.3f} and {speeds[1]:.3f} m/s. **By default a free hull gets no
drift force**, so the simulation shows none of that. The drift is taken out of both curves. It also lowers the
frequency at which the box meets the waves, which the simulation leaves out.

**The simulated pitch is too small**, and we have not proved the cause. The waves lie close to the pitch's
resonance, so it depends strongly on the inertia, which we could not check in the paper. The table uses the
stated {MASS * GYRATION**2:.3f} kg·m². A solid block of this mass has {MASS * SOLID_GYRATION**2:.3f} kg·m².
With that inertia the pitch in the lower waves differs by {100 * solid_difference:+.0f} %.
"""
