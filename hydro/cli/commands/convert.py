from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from hydro.cli.common import JsonOption, opened_case, parse_numbers, print_json
from hydro.core.errors import InputError, warn
from hydro.core.files import check_writable, same_file

FirstColumn = Literal["period", "omega", "wavenumber", "deep_wavenumber", "wavelength"]


def command(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A WAMIT .1 table, Capytaine's NetCDF, Nemoh.cal or AQWA's .AH1. WAMIT's .12d, .12s, .8 "
            "or .9 gives the second-order forces alone.",
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.nc", help="The dataset to write.")],
    case: Annotated[
        Path | None,
        typer.Option(
            help="The case file of the hull. It gives the water, the mass, the inertia and the stiffness."
        ),
    ] = None,
    density: Annotated[
        float | None, typer.Option(help="The density of the water (kg/m³), if there is no --case.")
    ] = None,
    gravity: Annotated[float | None, typer.Option(help="Gravity (m/s²), if there is no --case.")] = None,
    depth: Annotated[
        float | None, typer.Option(help="The depth of the water (m, or inf), if there is no --case.")
    ] = None,
    length_scale: Annotated[
        float | None, typer.Option(help="The length scale ULEN of WAMIT tables (m).")
    ] = None,
    reference_point: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y,Z",
            help="The point that the file's rotations are about (m, water axes). Add X,Y,Z for each "
            "further body.",
        ),
    ] = None,
    first_column: Annotated[
        FirstColumn | None, typer.Option(help="The quantity in the first column of WAMIT tables.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Convert another solver's results into a dataset.

    It warns of each value that the files do not state and that it has to assume.
    """
    from hydro.api.coefficients import adopted
    from hydro.coefficients.schema import water_of
    from hydro.coefficients.setup import Setup
    from hydro.coefficients.storage import save_coefficients
    from hydro.exchange.load import load_coefficients
    from hydro.exchange.qtf import is_second_order_table, load_qtf

    if same_file(check_writable(output), file):
        raise InputError(f"{output} is the file to convert; choose another name for the result.")
    options = {"density": density, "gravity": gravity, "depth": depth}
    water = {key: value for key, value in options.items() if value is not None}
    if water and case:
        raise InputError(f"Both --{next(iter(water))} and --case give the water; leave one out.")
    point = _points(parse_numbers(reference_point, "--reference-point"))
    read = load_qtf if is_second_order_table(file) else load_coefficients
    load = partial(read, file, length_scale=length_scale, reference_point=point, first_column=first_column)
    if case is None:
        coefficients = load(water=water or None)
    else:
        with opened_case(case, is_as_given=False) as hull_case:
            coefficients = load(water=hull_case.water)
            if read is load_coefficients:
                coefficients = adopted(coefficients, hull_case, Setup.of(hull_case), file)
    for key, value in water.items():
        stated = getattr(water_of(coefficients), key)
        if stated != value:
            warn(f"--{key} is not used: the run's own files state {stated:g}.")
    save_coefficients(coefficients, output)
    omega = coefficients["omega"].values
    if as_json:
        print_json({"file": str(output), "omega": omega, "variables": list(coefficients.data_vars)})
    else:
        print(f"Wrote {output}: {len(omega)} frequencies from {omega[0]:.4g} to {omega[-1]:.4g} rad/s.")


def _points(numbers: list[float] | None) -> list[float] | list[list[float]] | None:
    """One point, or a row for each body."""
    if numbers is None or len(numbers) <= 3 or len(numbers) % 3:
        return numbers
    return [numbers[start : start + 3] for start in range(0, len(numbers), 3)]
