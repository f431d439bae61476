"""The forces of second order: exact cases, the error bars, and VolturnUS-S against WAMIT."""

from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

import hydro
from hydro.api.fields import motion_of
from hydro.bem.second_order.pairs import Pairs
from hydro.coefficients.setup import Setup
from hydro.core.rigid_body import DOFS, HEAVE, PITCH, SURGE, YAW
from validation.common import not_rerun, percent, reference_data, save_figure, share, table
from validation.second_order import qtf_checks as checks
from validation.second_order.qtf_partition import correlations

TITLE = "Wave forces of second order"
TARGET, OF_PEAK = 0.01, 0.05
SEED, DRAWN, FINE_ORDER, OTHER_RADIUS = 2917, 10, 9, 1.7
MODES = (SURGE, HEAVE, PITCH)
# Every third frequency of WAMIT's tables (rad/s). The sums stop where their mesh is that of the differences.
DIFFERENCES, SUMS = 0.25 + 0.15 * np.arange(16), 0.25 + 0.15 * np.arange(7)
RADII = (130, 160, 200, 250, 300)  # m
PLATFORM_WATER = {"depth": 200, "density": 1025, "gravity": 9.80665}


def _exact_rows() -> list[list[str]]:
    misses = checks.pile_misses(heading=35)
    rows = [
        [f"A pile against a series solution: {kind}, {part} part, with its phase", percent(miss, TARGET)]
        for (kind, part), miss in sorted(misses.items())
    ]
    for pair, published in checks.KIM_AND_YUE.items():
        for kind, ours, theirs in zip(checks.KINDS, checks.kim_and_yue(pair), published, strict=True):
            words = (
                f"Kim and Yue (1990), ω²a/g = {pair[0]} and {pair[1]}, {kind}: {ours:.4f} against {theirs}"
            )
            rows.append([words, percent(abs(ours / theirs - 1), TARGET)])
    spinning = checks.spinning_sphere_miss()
    moving = {
        "A box that surges slowly, against the first-order force at its new place": checks.slow_offset_miss(
            SURGE
        ),
        "The same in heave, in shallow water": checks.slow_offset_miss(HEAVE, 2.0),
        "The same in yaw, just above the bottom": checks.slow_offset_miss(YAW, 1.12, 8),
        "A floating sphere that spins about its centre, and so disturbs nothing": spinning,
        "A small sphere that follows the water in Stokes's wave": checks.following_sphere_miss(),
    }
    return rows + [[words, percent(miss, TARGET)] for words, miss in moving.items()]


def _invariants() -> tuple[float, float]:
    """In error bars: the change with the reference point, and with the inner radius."""
    own = hydro.qtf(checks.listed_box())
    moved = hydro.move_reference_point(hydro.qtf(checks.listed_box(reference_point=[1, -0.7, -2])), [0, 0, 0])
    return checks.bars_apart(moved, own), checks.bars_apart(
        checks.with_inner_radius(checks.listed_box(), 2.3), own
    )


def drawn_case(random: np.random.Generator, number: int) -> hydro.Case:
    length, radius = random.uniform(2.5, 5), random.uniform(0.35, 0.5)
    hulls = [
        ({"type": "box", "length": length, "width": 2.2, "height": 1.2}, 2.64 * length),
        ({"type": "cylinder", "radius": length / 3, "height": 1.2}, 1.2 * np.pi * length**2 / 9),
        (
            {"type": "tubes", "count": 2, "radius": radius, "length": length, "span": 1.8},
            2 * np.pi * radius**2 * length,
        ),
        ({"type": "sphere", "radius": 1}, 4.19),
    ]
    hull, volume = hulls[number % len(hulls)]
    center = [random.uniform(-0.06, 0.06) * (number % 3 == 0), 0, 0.35]
    return hydro.Case(
        hull=hull,
        loading={
            "mass": 1000 * volume * random.uniform(0.4, 0.6),
            "center_of_gravity": center,
            "radii_of_gyration": [0.7, 0.9, 1],
        },
        water={"depth": random.choice([np.inf, random.uniform(1.6, 5)])},
        waves={
            "omega": np.sort(random.uniform(0.7, 3.2, 3)),
            "headings_deg": [round(random.uniform(0, 360))],
        },
    )


def bars_off(case: hydro.Case) -> tuple[np.ndarray, np.ndarray]:
    """Each force's miss of a far finer solve: over its error bar, and over the peak of forces or moments."""
    qtf, setup = hydro.qtf(case), Setup.of(case)
    pairs = Pairs.of(setup.omega, [-1, 1])
    fine = checks.on_one_mesh(setup, motion_of(case, setup), pairs, FINE_ORDER, OTHER_RADIUS)
    in_bars, in_peaks = [], []
    for kind, sign in zip(checks.KINDS, (-1, 1), strict=True):
        rows = pairs.sign == sign
        ours, bars = (
            qtf[f"{kind}_force{end}"].values[pairs.first[rows], pairs.second[rows], 0]
            for end in ("", "_error")
        )
        peaks = np.abs(fine[rows]).reshape(-1, 2, 3).max(axis=(0, 2)).repeat(3)
        matters = np.abs(fine[rows]).max(axis=0) > 1e-3 * peaks  # symmetry keeps the other modes at zero
        misses = np.abs(ours - fine[rows])
        in_bars.append((misses / bars)[:, matters].ravel())
        in_peaks.append((misses / peaks)[:, matters].ravel())
    return np.concatenate(in_bars), np.concatenate(in_peaks)


def _error_bars() -> str:
    random = np.random.default_rng(SEED)
    in_bars, in_peaks = np.hstack([bars_off(drawn_case(random, number)) for number in range(DRAWN)])
    return f"""\
{DRAWN} floating boxes, cylinders, rafts and spheres were drawn at random (seed {SEED}), each with three \
frequencies, a
heading and a depth. Their QTFs at the default tolerance are compared with those of order {FINE_ORDER} and \
another inner
radius. Of {len(in_bars)} forces, {np.count_nonzero(in_bars <= 1)} ({share((in_bars <= 1).mean())}) lie \
within their error bars. The worst is {in_bars.max():.1f} bars off.
The largest miss is {share(in_peaks.max(), 2)} of the peak of its forces or moments."""


def platform(folder: Path, omega: np.ndarray) -> hydro.Case:
    """With the mass, the damping and the mooring of WAMIT's run. The mooring carries the spare buoyancy."""
    mass, height = 2.01e7, -2.32
    stiffness = np.diag([7.192e4, 7.192e4, 6.076e4, 2.587e8, 2.587e8, 2.524e8])
    stiffness[[0, 4], [4, 0]], stiffness[[1, 3], [3, 1]] = 1.145e6, -1.145e6
    damping = {"surge": 1.6299e5, "sway": 1.6299e5, "heave": 1.4632e6, "roll": 1.2627e9, "pitch": 1.2627e9}
    radii = np.sqrt([4.26e10 / mass - height**2] * 2 + [2.37e10 / mass])
    return hydro.Case(
        hull={"type": "mesh", "path": folder / "volturnus_2nd.gdf", "waterline": 0.0},
        support={"type": "tethered", "point": [0, 0, 0]},
        loading={"mass": mass, "center_of_gravity": [0, 0, height], "radii_of_gyration": radii},
        motions={
            "mooring": {"stiffness": stiffness, "point": [0, 0, 0]},
            "damping": {mode: {"linear": value} for mode, value in damping.items()},
        },
        water=PLATFORM_WATER,
        waves={"omega": omega.round(2), "headings_deg": [0]},
    )


def by_wamit(folder: Path, kind: str, omega: np.ndarray) -> np.ndarray:
    """Shape (omega, omega_2, mode), in hydro's convention."""
    rows = np.loadtxt(folder / f"volturnus.12{kind[0]}")
    first, second = np.rint((2 * np.pi / rows[:, :2].T - 0.25) / 0.05).astype(int)
    values = (rows[:, 7] - 1j * rows[:, 8]) * PLATFORM_WATER["density"] * PLATFORM_WATER["gravity"]
    square, modes = np.zeros((46, 46, len(DOFS)), dtype=complex), rows[:, 4].astype(int) - 1
    square[first, second, modes] = values
    square[second, first, modes] = values.conj() if kind == "difference" else values
    used = np.rint((omega - 0.25) / 0.05).astype(int)
    return square[np.ix_(used, used)]


def platform_qtfs(folder: Path) -> dict[str, xr.Dataset]:
    return {
        "difference": hydro.qtf(platform(folder, DIFFERENCES), sums=False),
        "sum": hydro.qtf(platform(folder, SUMS)),
    }


def _platform_table(folder: Path, qtfs: dict[str, xr.Dataset]) -> str:
    rows = []
    for kind, qtf in qtfs.items():
        theirs, lower = by_wamit(folder, kind, qtf["omega"].values), np.tril_indices(qtf.sizes["omega"])
        for mode in MODES:
            peak = np.abs(theirs[..., mode]).max()
            misses = np.abs(qtf[f"{kind}_force"].values[..., 0, mode] - theirs[..., mode])[lower] / peak
            bar = qtf[f"{kind}_force_error"].values[..., 0, mode].max() / peak
            within = f"{np.count_nonzero(misses <= OF_PEAK)} of {len(misses)}"
            rows.append(
                [
                    f"{kind.capitalize()}, {DOFS[mode].lower()}",
                    share(np.median(misses)),
                    percent(misses.max(), OF_PEAK),
                    within,
                    share(bar),
                ]
            )
    return table(["Force", "Median difference", "Largest", "Pairs within 5 %", "Our largest error bar"], rows)


def _platform_figure(folder: Path, qtf: xr.Dataset) -> Figure:
    omega = qtf["omega"].values
    theirs = by_wamit(folder, "difference", omega)
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    for column, mode in zip(figure.subplots(2, 3, sharex=True).T, MODES, strict=True):
        unit, size = ("MN·m/m²", 1e6) if mode == PITCH else ("kN/m²", 1e3)
        for axes, offset, part in zip(column, (0, 2), (np.real, np.abs), strict=True):
            ours = qtf["difference_force"].values[..., 0, mode]
            axes.plot(omega[offset:], part(ours.diagonal(-offset)) / size, label="hydro")
            axes.plot(omega[offset:], part(theirs[..., mode].diagonal(-offset)) / size, "o", label="WAMIT")
            words = "0.3 rad/s apart" if offset else "mean drift"
            axes.set(title=f"{DOFS[mode]}, {words}", ylabel=unit)
        column[1].set_xlabel("The higher frequency (rad/s)")
    figure.axes[0].legend()
    return figure


def _platform(folder: Path) -> str:
    qtfs = platform_qtfs(folder)
    qtf = qtfs["difference"]
    momentum, ours = (qtf[name].values[:, 0, SURGE] for name in ("drift_force", "drift_force_by_pressure"))
    theirs = by_wamit(folder, "difference", DIFFERENCES)[..., SURGE].diagonal().real
    own_miss, their_miss = (np.abs(values - momentum).max() / momentum.max() for values in (ours, theirs))
    lowest = by_wamit(folder, "difference", np.array([0.35]))[0, 0, SURGE].real
    shares = correlations(platform(folder, SUMS), by_wamit(folder, "difference", SUMS), RADII)[:, MODES]
    by_radius = [
        [radius, *(f"{value:.2f}" for value in row)] for radius, row in zip(RADII, shares, strict=True)
    ]
    figure = save_figure(_platform_figure(folder, qtf), "qtf-volturnus", "The difference QTF of VolturnUS-S")
    return f"""\
The platform floats on its mooring, with the mass and the damping of WAMIT's run (IEA Wind Task 37). The \
comparison
uses every third frequency of that run: up to 2.5 rad/s for the differences, and up to 1.15 rad/s for the \
sums. Each
figure is the modulus of the complex difference, over WAMIT's peak among those pairs.

{_platform_table(folder, qtfs)}

{figure}

**The target of 5 % is missed, and the evidence points to WAMIT's table.** There are two signs.

1. WAMIT parts its free-surface integral at a circle of 200 m. A true force cannot depend on that circle. \
The table below
   correlates the difference of the two QTFs with the part of our integral that lies beyond a radius, for \
the pairs up to
   1.15 rad/s. Only at 200 m is it high in all three modes. The difference grows with the \
frequency, and with the
   distance from the diagonal.
2. The mean drift in surge is also known from the momentum of the far waves. Our diagonal misses that by \
{share(own_miss, 2)} of
   its peak, and WAMIT's by {share(their_miss)}. At 0.35 rad/s WAMIT's is {lowest:.0f} N/m², but waves \
cannot pull a passive body towards
   them. WAMIT integrates the squared velocity over a hull with sharp edges. That converges slowly, and \
most of all in
   heave and pitch.

{table(["Radius (m)", "Surge", "Heave", "Pitch"], by_radius)}

The differences of the sums are not explained. The run behind that table is not published."""


def section() -> str:
    folder = reference_data()
    if folder is None:
        return not_rerun("qtf", TITLE)
    of_point, of_radius = _invariants()
    return f"""\
## {TITLE}

[The method](fields.md#how-a-qtf-is-solved) is checked on cases whose answers come from elsewhere.
The piles are fixed. The last five cases check the terms of a moving hull. The target is 1 %.

{table(["Case", "Largest miss"], _exact_rows())}

### Error bars of the QTF

A listed box floats on a mooring in oblique waves. Another reference point changes its QTFs by at most \
{of_point:.2f} error
bars. An inner radius of 2.3 in place of 1.4 times the hull's changes them by at most {of_radius:.2f} \
bars. The symmetry in the
two waves is exact, because each pair is computed once.

{_error_bars()}

### The QTFs of VolturnUS-S

{_platform(folder / "volturnus_qtf")}
"""
