"""The simulation in time against routes that share none of its method."""

import math
from functools import cache

import numpy as np
import xarray as xr
from scipy.signal import find_peaks

import hydro
from hydro.api.motions import natural_frequencies, parametric_stability, response
from hydro.api.statics import stability
from hydro.coefficients.matching import with_body
from hydro.figures.simulation import simulation_figure
from hydro.statics.body import floating_body
from validation.common import ROOT, harmonic, save_figure, table

REFERENCE = hydro.load_case(ROOT / "examples/reference.toml").replace(
    {
        "waves.headings_deg": [90, 120, 180],
        "solver.tolerance": 0.1,  # both routes read the same coefficients, so coarse ones serve
    }
)
# A high centre of gravity slows the roll to half the frequency of heave, where parametric roll is easiest.
TENDER = REFERENCE.replace(
    {"loading.center_of_gravity": [0, 0, 1.5], "motions.damping.roll": {"ratio": 0.01}}
)

SUMP = REFERENCE.replace(
    {
        "water.depth": 2.0,
        "sump": {"length": 12, "width": 8, "damping": 0.06},
        "waves.omega": {"start": 0.1, "stop": 4.0, "count": 131},
    }
)
BELOW_GAP_RESONANCES = 4.5  # rad/s
GUST = {
    "loading.center_of_gravity": [0, 0, 1.2],
    "motions.wave_height": 0.4,
    "simulation": {"duration": 40, "wave_period": 3.0, "heeling_moment": 4500, "heeling_time": 20},
}


@cache
def _solved(case: hydro.Case) -> xr.Dataset:
    return hydro.solve(case)


def coefficients(case: hydro.Case) -> xr.Dataset:
    """The reference pontoon's, with the case's loading."""
    return with_body(_solved(REFERENCE), floating_body(case))


def steady_motion(history: xr.Dataset, omega: float, periods: int = 4) -> np.ndarray:
    """The six complex amplitudes (m, rad) over the last periods, beside any slow drift."""
    last = history.sel(time=slice(history.time[-1] - periods * 2 * np.pi / omega, None))
    curves = last[["surge", "sway", "heave", "roll_deg", "pitch_deg", "yaw_deg"]].to_array().values.T
    return harmonic(last.time.values, curves * np.repeat([1, np.pi / 180], 3), omega, drift_degree=2)


def regular_wave_error(omega: float) -> float:
    """The largest difference from the frequency domain of any of the six modes, phase included."""
    period = 2 * np.pi / omega
    run = {"wave_period": period, "heading_deg": 120, "duration": 15 + 9 * period}
    case = REFERENCE.replace({"motions.wave_height": 0.002, "simulation": run})
    dataset = coefficients(case)
    expected = 0.001 * response(dataset, case, omega=[omega]).values[0, 1]
    return float(np.abs(steady_motion(hydro.simulate(dataset, case), omega) / expected - 1).max())


def shaken_sump_error(omega: float) -> float:
    """The same for a sump that is shaken at 60° to its length; heave and yaw stay still."""
    run = {"wave_period": 2 * np.pi / omega, "heading_deg": 60, "duration": 110}
    case = SUMP.replace({"motions.tilt_deg": 0.01, "simulation": run})
    along = np.radians(0.01) * np.array([0.5, math.sqrt(0.75)])
    expected = along @ response(_solved(SUMP), case, omega=[omega]).values[0]
    simulated, moving = steady_motion(hydro.simulate(_solved(SUMP), case), omega), [0, 1, 3, 4]
    return float(np.abs(simulated[moving] / expected[moving] - 1).max())


def swings(history: xr.Dataset, name: str = "roll_deg") -> tuple[np.ndarray, np.ndarray]:
    """The times and sizes of a curve's crests, each refined by a parabola."""
    time, values = history.time.values, history[name].values
    index = find_peaks(values[:-1])[0]
    before, top, after = values[index - 1], values[index], values[index + 1]
    shift = (before - after) / (2 * (before - 2 * top + after))
    return time[index] + shift * time[1], top - (before - after) * shift / 4


def decay_frequency() -> tuple[float, float]:
    """Of free roll, and the damped natural frequency that the frequency domain predicts (rad/s)."""
    case = TENDER.replace({"simulation": {"initial_roll_deg": 0.5, "duration": 25}})
    dataset = coefficients(case)
    times, _ = swings(hydro.simulate(dataset, case))
    natural = natural_frequencies(dataset, case)["roll"]
    return 2 * np.pi / np.diff(times).mean(), natural.omega * math.sqrt(
        1 - (natural.damping_ratio + 0.01) ** 2
    )


def parametric_growth(share: float, highest: float = BELOW_GAP_RESONANCES) -> tuple[float, float]:
    """The Floquet threshold (m) in head seas, and the roll's growth rate (1/s) at `share` of that height.

    The radiation model is fitted up to `highest` (rad/s).
    """
    dataset = coefficients(TENDER).isel(wave_direction=[2]).sel(omega=slice(highest)).drop_dims("state")
    threshold = parametric_stability(dataset, TENDER).roll.principal
    run = {
        "wave_period": 2 * np.pi / threshold.omega,
        "heading_deg": 180,
        "initial_roll_deg": 0.05,
        "duration": 150,
    }
    case = TENDER.replace({"motions.wave_height": share * threshold.height, "simulation": run})
    times, sizes = swings(hydro.simulate(dataset, case))
    settled = times > 90  # by then the decaying one of Floquet's two solutions has died
    return threshold.height, float(np.polyfit(times[settled], np.log(sizes[settled]), 1)[0])


def sudden_heel(moment: float) -> tuple[float | None, float | None]:
    """The first swing (degrees) with no damping, and the equal-area angle; None for a capsize."""
    case = REFERENCE.replace({"simulation": {"heeling_moment": moment, "duration": 4}})
    history = hydro.simulate(hydro.analytic_coefficients(case), case)
    by_areas = stability(case.replace({"stability.wind": {"moment": moment}})).heeling[0].sudden_heel_deg
    simulated = None if "capsize_time" in history.attrs else float(swings(history)[1][0])
    return simulated, by_areas and abs(by_areas)


def _parametric_row(fit: str, highest: float) -> tuple[str, str, str]:
    (height, below), (_, above) = (parametric_growth(share, highest) for share in (0.95, 1.05))
    onset = height * (0.95 + 0.1 * below / (below - above))
    return f"Onset of parametric roll, {fit}", f"waves of {onset:.4f} m", f"{height:.4f} m, by Floquet"


def section() -> str:
    errors = ", ".join(f"{100 * regular_wave_error(omega):.2f} %" for omega in (1.5, 3.0, 4.05))
    rows = [
        (
            "Waves of 2 mm at 1.5, 3 and 4.05 rad/s; worst of six modes",
            f"off by {errors}",
            "frequency domain",
        ),
        (
            "A sump shaken at its first sloshing mode across",
            f"off by {100 * shaken_sump_error(1.6):.2f} %",
            "frequency domain",
        ),
        ("Free roll", *(f"{omega:.4f} rad/s" for omega in decay_frequency())),
        _parametric_row(f"fitted up to {BELOW_GAP_RESONANCES:g} rad/s", BELOW_GAP_RESONANCES),
        _parametric_row("fitted through the gap resonances", math.inf),
        *(
            (
                f"Sudden moment of {moment / 1e3:g} kN·m, undamped",
                *(f"{a:.2f}°" if a else "capsizes" for a in sudden_heel(moment)),
            )
            for moment in (4e3, 1e4, 1.1e4, 1.2e4)
        ),
    ]
    gust = REFERENCE.replace(GUST)
    figure = simulation_figure(hydro.simulate(coefficients(gust), gust))
    save_figure(figure, "simulation-capsize")  # for docs/simulation.md
    return f"""\
## Motion in time

`hydro simulate` is compared with other methods, on the reference pontoon. For free and parametric roll, its
centre of gravity is raised to 1.5 m, and roll has only 1 % of critical damping. With so little damping, the
error of the state-space model shows in the onset of parametric roll. That onset is interpolated from the
growth rates in waves 5 % below and above Floquet's threshold. A sudden moment is compared with the method of
equal areas, which leaves out the energy that goes into heave.

{table(("Test", "Simulated", "Other method"), rows)}
"""
