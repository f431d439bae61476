import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.cli.common import (
    CaseArgument,
    CoefficientsOption,
    JsonOption,
    opened_case,
    print_findings,
    print_json,
    print_table,
)
from hydro.cli.motion_source import AnalyticOption, motion_coefficients
from hydro.core.plain import to_plain
from hydro.report.digits import with_error

if TYPE_CHECKING:
    from hydro.dynamics.frequency.random_waves import RandomMotions
    from hydro.dynamics.frequency.seakeeping import Seakeeping

_MAX_ROWS = 25


def command(
    path: CaseArgument,
    coefficients: CoefficientsOption = None,
    analytic: AnalyticOption = False,
    figure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the dynamic factors (PNG, SVG, PDF).")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Natural frequencies, response, dynamic factor with its dangerous bands, and random waves."""
    from hydro.api.motions import seakeeping
    from hydro.report.findings.motions import motion_findings

    if figure is not None:
        from hydro.report.figures.motions import dynamic_factor_figure
        from hydro.report.style import check_figure_path, save_figure

        check_figure_path(figure)
    with opened_case(path) as case:
        result = seakeeping(motion_coefficients(case, coefficients, analytic), case)
    if figure is not None:
        label = "Analytic" if analytic else "Sump" if result.excitation == "tilt" else "Open water"
        save_figure(dynamic_factor_figure({label: result}), figure)
    findings = motion_findings(result)
    if as_json:
        return print_json(to_plain(result) | {"findings": findings})
    _print_natural_frequencies(case.name, result)
    _print_damping(result)
    _print_response(result, thinned=case.waves.omega is None)
    _print_dynamic_factors(result)
    if result.random is not None:
        _print_random(result.random)
    print_findings(findings)


def _digits(value: float | None, count: int = 4) -> float | None:
    return None if value is None else float(f"{value:.{count}g}")


def _print_natural_frequencies(name: str, result: "Seakeeping") -> None:
    header = ("Mode", "ω (rad/s)", "Period (s)", "Radiation\ndamping ratio", "Other roots\n(rad/s)")
    rows: list[tuple[object, ...]] = []
    for mode, each in result.natural_frequency.items():
        if each is None:
            rows.append((mode, *[None] * 4))
        else:
            others = ", ".join(f"{omega:.3f}" for omega in each.other_roots)
            values = with_error(each.omega, each.error), _digits(each.period)
            rows.append((mode, *values, round(each.damping_ratio, 4), others))
    print_table(f"{name}: natural frequencies", header, rows)


def _print_damping(result: "Seakeeping") -> None:
    rows = [
        (
            mode,
            _digits(each.linear),
            _digits(each.quadratic),
            each.decay and f"ζ = {each.decay.damping_ratio:.3g} in all, misfit {each.decay.misfit:.1%}",
        )
        for mode, each in result.viscous_damping.items()
    ]
    if rows:
        header = ("Mode", "Linear\n(N·s/m, N·m·s)", "Quadratic\n(N·s²/m², N·m·s²)", "Decay record")
        print_table("Viscous damping", header, rows)


def _print_response(result: "Seakeeping", thinned: bool) -> None:
    table, shaken = result.response, result.excitation == "tilt"
    step = math.ceil(len(table.omega) / _MAX_ROWS) if thinned else 1
    per = math.radians(1) if shaken else 1
    for index, heading in enumerate(table.heading_deg):
        header, columns = ["ω (rad/s)", "λ (m)"], [table.omega, table.wavelength.round(2)]
        for place, (mode, amplitude) in enumerate(table.amplitude.items()):
            if amplitude[index].max() * per >= 1e-6:
                header.append(f"{mode.capitalize()} ({'m' if place < 3 else '°'})")
                columns.append((amplitude[index] * per * (1 if place < 3 else math.degrees(1))).round(4))
        title = "per degree of tilt towards" if shaken else "per metre of wave amplitude, heading"
        rows = zip(*(column[::step] for column in columns), strict=True)
        print_table(f"Amplitudes at the centre of gravity {title} {heading:g}°", header, rows)


def _print_dynamic_factors(result: "Seakeeping") -> None:
    rows = [
        (
            mode,
            source,
            _digits(curve.peak),
            _digits(curve.peak_omega),
            _digits(curve.peak_wavelength),
            "\n".join("{:.3f} to {:.3f}".format(*band.omega) for band in curve.bands) or "none",
            "\n".join("{:.2f} to {:.2f}".format(*band.wavelength) for band in curve.bands) or "none",
        )
        for mode, factor in result.dynamic_factor.items()
        for source, curve in (("computed", factor.computed), ("(4.9)", factor.formula))
        if curve is not None
    ]
    title = f"Dynamic factor; a band is dangerous from {result.dangerous_factor:g}"
    print_table(title, ("Mode", "", "Peak", "at ω", "at λ", "Band, ω (rad/s)", "Band, λ (m)"), rows)


def _print_random(random: "RandomMotions") -> None:
    rows = []
    for heading in random.headings:
        named = {
            f"{name[:-4]} (°)" if name.endswith("_deg") else f"{name} (m)": value
            for name, value in heading.motions.items()
        } | {
            f"{name.replace('_', ' ')} at the point (m/s²)": value
            for name, value in heading.acceleration.items()
        }
        rows += [
            (
                heading.heading_deg,
                name,
                *(_digits(v, 3) for v in (each.significant, each.largest, each.period)),
            )
            for name, each in named.items()
            if each.significant >= 5e-5
        ]
    header = ("Heading\n(°)", "Amplitude of", "Significant", "Largest", "Period\n(s)")
    print_table(f"At random: the most probable largest in {random.duration:g} s", header, rows)
