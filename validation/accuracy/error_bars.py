"""Are the error bars honest? Stated errors against the distance from far higher orders, and from Hulme."""

import csv
import sys
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import xarray as xr

import hydro
from hydro.bem.blocks import Sizes, Values
from hydro.bem.discretisations import flat_panels
from hydro.bem.engines import method_for, problem_for
from hydro.bem.scales import ErrorScales
from hydro.bem.solve import _refined
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.core.wording import listed, significant
from hydro.figures import style
from hydro.geometry.elements import CurvedPanels
from validation.common import not_rerun, reference_data, save_figure, table
from validation.hulls.drawn_hulls import drawn_cases

SEED, HULLS, FLAT_HULLS = 3, 12, 4  # draw a new seed after any change to the elements or to the error rule
LEAST_COVERED, MOST_PADDED, MOST_BARS = 0.95, 10, 5
NAMES = ("added_mass", "radiation_damping", "excitation_force")
_FURTHER_ORDERS = 3


@dataclass(frozen=True, eq=False)
class Errors:
    """Stated and true errors over each curve's peak, for all coefficients that do not vanish.

    worst: the largest true error as the tolerance measures it, where a tiny curve has a larger scale.
    worst_met: the same at only those frequencies that the dataset marks as meeting the tolerance.
    """

    dataset: xr.Dataset
    stated: np.ndarray
    true: np.ndarray
    worst: float = 0.0
    worst_met: float = 0.0

    @property
    def covered(self) -> float:
        return float(np.mean(self.true <= self.stated))

    @property
    def padding(self) -> float:
        return float(np.median(self.stated / self.true))

    @property
    def most_bars(self) -> float:
        return float(np.max(self.true / self.stated))


def solved_with_its_mesh(case: hydro.Case) -> tuple[xr.Dataset, CurvedPanels]:
    """The dataset, and the finest elements that the solve used."""
    sequences = []

    def recorded(*arguments):
        refined = _refined(*arguments)
        sequences.append(refined.sequences[-1])
        return refined

    with patch("hydro.bem.solve._refined", recorded):
        dataset = hydro.solve(case)
    return dataset, sequences[0].panels(max(sequences[0].solved))


def fine_values(case: hydro.Case, omega: np.ndarray, finest: CurvedPanels) -> list[np.ndarray]:
    """A, B and X with each frequency solved, three orders above `finest` on every element.

    A sump gets a far closer fit between its solves too, and another split of its Green function.
    """
    setup = Setup.of(case.replace({"solver.tolerance": 1e-4}))
    panels = finest.at_order(finest.hull.order + _FURTHER_ORDERS)
    with patch.multiple("hydro.bem.sump.split", _TO_WAVES=3.6, _TO_END=3.4, _NEGLIGIBLE=1e-6):
        problem = problem_for(setup, panels, setup.assembly.reference_point)
        solutions = method_for(setup, setup.omega[-1]).build(problem).solve(omega.tolist())
    rows = [
        (each.radiation.real, each.omega * each.radiation.imag, each.froude_krylov + each.diffraction)
        for each in solutions
    ]
    return [np.array(column) for column in zip(*rows, strict=True)]


def errors_of(case: hydro.Case, checked: int = 7, *, is_flat: bool = False) -> Errors:
    """At `checked` frequencies, one of them the nearest to the first resonance if there is one.

    is_flat: solves on the flat panels that Capytaine would get. The truth is from curved elements still.
    """
    with quietly():
        dataset, finest = solved_with_its_mesh(case)
        if is_flat:
            with patch("hydro.bem.solve.discretisation_for", flat_panels):
                dataset = hydro.solve(case)
        omega = dataset.omega.values
        rows = np.linspace(3, len(omega) - 3, checked).round().astype(int)  # the ends are always solved
        if "resonance_frequency" in dataset:
            rows[1] = np.abs(omega - dataset.resonance_frequency.values[0]).argmin()
        ours = dataset.isel(omega=rows)
        fine = fine_values(case, ours.omega.values, finest)
        scales = _tolerance_scales(case, dataset, finest)[rows]
    stated, true, worst = [], [], np.zeros(len(rows))
    for name, expected, scale in zip(NAMES, fine, scales, strict=True):
        worst = np.maximum(worst, (np.abs(ours[name].values - expected) / scale).max(axis=(1, 2)))
        peaks = np.abs(expected).max(axis=0)
        live = peaks > 1e-5 * peaks.max()
        stated.append(ours[f"{name}_error"].values[:, live] / peaks[live])
        true.append(np.abs(ours[name].values - expected)[:, live] / peaks[live])
    worst_met = float(worst[ours.tolerance_met.values].max(initial=0))
    return Errors(dataset, np.hstack(stated).ravel(), np.hstack(true).ravel(), float(worst.max()), worst_met)


def _tolerance_scales(case: hydro.Case, dataset: xr.Dataset, panels: CurvedPanels) -> Sizes:
    assembly, omega = Setup.of(case).assembly, dataset.omega.values
    radiation = dataset.added_mass.values + 1j * dataset.radiation_damping.values / omega[:, None, None]
    force, point = dataset.excitation_force.values, assembly.reference_point
    scales = ErrorScales.at(point, point, panels, assembly.modes)
    return scales.local(omega, Values(radiation, force, force, force))


def hulme_errors(folder: Path) -> Errors:
    """The same against Hulme's tables, where the stated error exceeds their rounding to four decimals."""
    with (folder / "hulme1982/hulme1982.csv").open(encoding="utf-8") as file:
        _, *rows, _ = csv.DictReader(file)
    mass, omega = 2000 * np.pi / 3, np.sqrt([9.81 * float(row["ka"]) for row in rows])
    loading = {"mass": mass, "center_of_gravity": [0, 0, 0.5]}
    dataset = hydro.solve(
        hydro.Case(hull={"type": "hemisphere", "radius": 1.0}, loading=loading, waves={"omega": omega})
    )
    stated, true = [], []
    for dof in ("Heave", "Surge"):
        mode = dataset.sel(influenced_dof=dof, radiating_dof=dof)
        for letter, name, unit in (("A", NAMES[0], mass), ("B", NAMES[1], mass * omega)):
            printed = np.array([float(row[f"{dof.lower()}_{letter}"] or "nan") for row in rows])
            error = mode[f"{name}_error"].values / unit
            known = np.isfinite(printed) & (error > 5e-5)
            stated.append(error[known] / np.nanmax(printed))
            true.append(np.abs(mode[name].values / unit - printed)[known] / np.nanmax(printed))
    return Errors(dataset, np.hstack(stated), np.hstack(true))


def _joined(results: list[Errors]) -> Errors:
    stated, true = (np.hstack([getattr(each, name) for each in results]) for name in ("stated", "true"))
    worst, worst_met = max(each.worst for each in results), max(each.worst_met for each in results)
    return Errors(results[0].dataset, stated, true, worst, worst_met)


def _table(results: dict[str, Errors], unknowns: str) -> str:
    rows = [
        [
            name,
            found.dataset.attrs["panels"],
            f"{int(found.dataset.tolerance_met.sum())} of {found.dataset.sizes['omega']}",
            len(found.true),
            f"{100 * found.covered:.0f} %",
            f"{found.padding:.1f}",
            f"{significant(100 * found.worst, 2)} %",
        ]
        for name, found in results.items()
    ]
    return table(
        ("Hull", unknowns, "Tolerance met", "Points", "Inside the bar", "Stated / true", "Worst error"), rows
    )


def groups_table(groups: dict[str, dict[str, hydro.Case]], checked: int) -> str:
    """One row for each group of cases, and a sentence that says whether the bars hold in all of them."""
    rows, failed = [], []
    for group, cases in groups.items():
        results = []
        for name, case in cases.items():
            results.append(errors := errors_of(case, checked))
            print(
                f"{name}: {errors.covered:.1%} inside, at most {errors.most_bars:.1f} bars", file=sys.stderr
            )
        joined = _joined(results)
        is_met = np.hstack([errors.dataset.tolerance_met for errors in results])
        rows.append(
            [
                group,
                len(cases),
                f"{is_met.sum()} of {is_met.size}",
                f"{len(joined.true):,}",
                f"{100 * joined.covered:.1f} %",
                f"{joined.most_bars:.1f}",
                f"{joined.padding:.0f}",
                f"{significant(100 * joined.worst, 2)} %",
            ]
        )
        if joined.covered < LEAST_COVERED or joined.most_bars > MOST_BARS:
            failed.append(f'"{group}"')
    columns = [
        "Group",
        "Hulls",
        "Tolerance met",
        "Points",
        "Inside the bar",
        "Most bars off",
        "Stated / true",
    ]
    outcome = "Every group meets both aims."
    if failed:
        outcome = f"An aim is missed in {listed(failed)}."
    return f"""\
In each group the bars should hold {100 * LEAST_COVERED:.0f} % of the points, and no point should be
off by more than {MOST_BARS} bars. **{outcome}**
The worst error is measured [as the tolerance is](theory.md#what-the-error-bars-mean).

{table([*columns, "Worst error"], rows)}"""


def _figure(groups: dict[str, Errors]) -> str:
    figure, (axes,) = style.new_figure(height=5.5)
    for (name, found), color in zip(groups.items(), style.SERIES, strict=False):
        axes.loglog(100 * found.true, 100 * found.stated, ".", markersize=2, color=color, label=name)
    ends = np.array([1e-6, 200])
    axes.plot(ends, ends, color=style.INK, linewidth=1, label="Stated = true")
    axes.plot(ends, MOST_PADDED * ends, "--", color=style.NEUTRAL, linewidth=1, label="Stated = 10 × true")
    axes.set(xlim=ends, ylim=ends, xlabel="True error, % of peak", ylabel="Stated error, % of peak")
    style.add_legend(figure, columns=2)
    return save_figure(figure, "error_bars", "Stated against true error")


def section() -> str:
    if not (folder := reference_data()):
        return not_rerun("error_bars", "Error bars")
    cases = drawn_cases(SEED, HULLS)
    curved = {name: errors_of(case) for name, case in cases.items()}
    flat = {name: errors_of(case, is_flat=True) for name, case in list(cases.items())[:FLAT_HULLS]}
    hulme = hulme_errors(folder)
    all_curved, all_flat = _joined(list(curved.values())), _joined(list(flat.values()))
    is_met = all_curved.covered >= LEAST_COVERED and all_curved.padding < MOST_PADDED
    return f"""\
## Error bars

The {HULLS} hulls below were drawn with the seed {SEED}, after the constants of the elements and of the
[error rule](theory.md#the-error-rule) had been set on other hulls. Each is solved at the default tolerance,
at 57 frequencies and three headings. At seven of those frequencies, one of them on the first resonance, every
coefficient that does not vanish is compared with a direct solve three orders higher. Errors are shares of
each curve's peak.

The bars should hold the true error at 95 % of points, and the median of stated over true error should be
under 10. Over all points they are **{100 * all_curved.covered:.1f} % and {all_curved.padding:.1f}**, so
{"both aims are met" if is_met else "an aim is missed"}.

{_table(curved, "Nodes")}

Higher orders share the Green function with lower ones, so the table cannot show an error in that.
[The reference tables](#the-reference-pontoon) can, and so can Hulme's tables for a hemisphere. Of the
{len(hulme.true)} values of his whose rounding is under our bar, the bars hold {100 * hulme.covered:.0f} %.
The median of stated over true error is {hulme.padding:.0f} there, and the worst error is
{100 * hulme.true.max():.2g} %.

Capytaine gets flat panels. Here the first {FLAT_HULLS} hulls are solved on those, against the same
curved elements. The bars hold {100 * all_flat.covered:.1f} % of the points, with a median
of {all_flat.padding:.1f}. At the frequencies that are marked as meeting the tolerance, the worst error is
{significant(100 * all_flat.worst_met, 2)} %. At the others it can be far larger, as the table shows.

{_table(flat, "Panels")}

{_figure({"Flat panels": all_flat, "Curved elements": all_curved})}
"""
