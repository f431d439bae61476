"""OpenFAST's HydroDyn: WAMIT tables about points at still water, with both limits and without the weight."""

import math
from collections.abc import Collection, Mapping
from itertools import combinations_with_replacement, product

import numpy as np
import xarray as xr

from hydro.coefficients.qtf import kinds_of
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import ASSUMED, modes_of, with_variables
from hydro.coefficients.state_space import stored_model
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import DOFS
from hydro.exchange.format import (
    Contents,
    Request,
    Setting,
    central_inertia,
    further_modes,
    require,
    several_bodies,
)
from hydro.exchange.headings import default_direction
from hydro.exchange.points import stiffness_of_weight
from hydro.exchange.second_order import drift_source
from hydro.exchange.simulators import Simulator, leftover_faults
from hydro.exchange.structure import without_structure
from hydro.exchange.wamit import parameters, writer
from hydro.exchange.wamit.scales import WIDENING, Scales
from hydro.exchange.wamit.second_order_tables import BY_MOMENTUM, BY_PRESSURE
from hydro.exchange.wamit.second_order_writer import drift_tables, qtf_tables

_BODY = ("hydrostatic_stiffness", "mass", "volume", "center_of_mass", "center_of_buoyancy")
_MAX_ROWS = 2_000_000
_UNITS = {
    "WAMITULEN|WtrDpth|PtfmCOB[xy]t|PtfmRef[xyz]t": "m",
    "WtrDens": "kg/m³",
    "Gravity": "m/s²",
    "PtfmVol0": "m³",
    "DT|WaveDT": "s, at most",
    "Wv(Low|Hi)COff[DS]": "rad/s",
    "PtfmRefztRot|WaveDir": "°",
}

_Line = tuple[str, Setting | str, str]  # the name, the value and a remark
_MARGIN = 0.01  # of a cut-off, so that HydroDyn's single precision loses no pair at an end
_PHASE_STEP = 0.25  # rad of the largest sum; even a straight line between two steps then loses under 0.8 %
_CUT_OFFS = {
    "WvLowCOffD": "rad/s, so that the slowest drift is kept",
    "WvHiCOffD": "rad/s, past the largest difference in the .12d file",
    "WvLowCOffS": "rad/s, before the smallest sum in the .12s file",
    "WvHiCOffS": "rad/s, past the largest",
    "WaveDT": "s, at most: a longer step misses the peaks of the largest sums",
}


class OpenFast(Simulator):
    program = "OpenFAST"
    reader = "HydroDyn"
    units = _UNITS
    takes_length_scale = True

    def check(self, request: Request) -> None:
        super().check(request)
        if request.length_scale != 1:
            _check_scalable(request)
        require(request.coefficients, self.program, "excitation_force", *_BODY)
        # A quote ends the name of PotFile, and the others start a comment even between quotes.
        for character in '"!#%':
            if character in request.name:
                raise InputError(
                    f"HydroDyn cannot find a file whose name holds {character}; leave it out of the prefix."
                )

    def holds_state_space(self, coefficients: xr.Dataset) -> bool:
        """HydroDyn takes no state-space model with flexible modes."""
        return not further_modes(coefficients)

    def needs_fit(self, coefficients: xr.Dataset) -> bool:
        """Even with flexible modes, the fit may have to give the added mass at infinite frequency."""
        return self.holds_state_space(coefficients) or "added_mass_infinite_frequency" not in coefficients

    def one_set(self, request: Request) -> Contents:
        coefficients, qtf = request.coefficients, request.qtf
        scales, points = Scales.of(coefficients, request.length_scale), _reference_points(coefficients)
        tables = _with_both_limits(move_reference_point(coefficients, points))
        has_stand_in = "added_mass_zero_frequency" not in coefficients
        files = _first_order_files(tables, scales, points, has_stand_in=has_stand_in)
        settings: dict[str, Setting] = {
            "WAMITULEN": scales.length,
            **_body_settings(tables, scales),
            "WtrDens": scales.water.density,
            "WtrDpth": _deep_enough(tables),
            "Gravity": scales.water.gravity,
            "RdtnMod": 1.0,
        }
        model = stored_model(tables)
        if model and len(model.a) and self.holds_state_space(tables):
            files[".ss"] = _state_space_file(model)
            settings |= {"RdtnMod": 2.0, "DT": largest_step(model)}
        if qtf is not None:
            qtf = move_reference_point(qtf, points.reshape(qtf["rotation_center"].shape))
            files |= _qtf_files(qtf, scales)
        files |= _drift_files(drift_source(tables, qtf), scales)
        settings["WaveDir"] = default_direction(request.second_order)
        settings |= _second_order_settings(files, qtf)
        files["_openfast.txt"] = _input_lines(tables, request.name, settings, qtf)
        return Contents(files, settings)

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        leftovers = leftover_faults(request.prefix, contents, ".1", writer.COMPANIONS)
        return super().caveats(request, contents) + leftovers


FORMAT = OpenFast()


def _check_scalable(request: Request) -> None:
    """Refuse what OpenFAST reads rightly only with a length scale of 1."""
    coefficients = request.coefficients
    if further_modes(coefficients):
        raise InputError(
            "OpenFAST needs a length scale of 1 with flexible modes; leave the length scale out."
        )
    if several_bodies(coefficients) and BY_PRESSURE in drift_source(coefficients, request.qtf):
        raise InputError(
            "OpenFAST 5 scales the drift forces of every body after the first as moments, which is right "
            "only for a length scale of 1; leave the length scale out."
        )


def _reference_points(coefficients: xr.Dataset) -> Floats:
    """One hull is about the origin. Each of several bodies is about its own point, moved to still water."""
    if "body" not in coefficients.dims:
        return np.zeros(3)
    return np.asarray(coefficients["rotation_center"].values * [1, 1, 0] + 0.0)


def _first_order_files(
    tables: xr.Dataset, scales: Scales, points: Floats, *, has_stand_in: bool
) -> dict[str, str]:
    """has_stand_in: whether the added mass at zero frequency only stands in for the true one."""
    weights, arms = tables["mass"].values * scales.water.gravity, tables["center_of_mass"].values - points
    stiffness = without_structure(tables)["hydrostatic_stiffness"].values
    return {
        ".1": writer.radiation_table(tables, scales),
        ".3": writer.wave_table(tables, tables["excitation_force"].values / scales.force),
        ".hst": writer.stiffness_table(stiffness - stiffness_of_weight(scales.modes, weights, arms), scales),
        parameters.SUFFIX: writer.parameters_file(
            tables, scales, stiffness_includes_weight=False, zero_frequency_is_stand_in=has_stand_in
        ),
    }


def _body_settings(tables: xr.Dataset, scales: Scales) -> dict[str, Setting]:
    """Each setting is a number for one hull, and a list for several bodies."""
    buoyancy = tables["center_of_buoyancy"].values.round(9).T + 0.0
    points = tables["rotation_center"].values.round(9).T + 0.0
    values = {"PtfmVol0": tables["volume"].values, "PtfmCOBxt": buoyancy[0], "PtfmCOByt": buoyancy[1]}
    values |= {f"PtfmRef{axis}t": column for axis, column in zip("xyz", points, strict=True)}
    if "body" in tables.dims:
        values["NBody"] = np.array(float(len(scales.modes.rigid)))
        values["PtfmRefztRot"] = np.degrees(scales.modes.headings or [0.0] * len(scales.modes.rigid)).round(9)
    if further := np.count_nonzero(~scales.modes.is_rigid):
        values["NAddDOF"] = np.array(float(further))
    return {key: value.tolist() for key, value in values.items()}


def _drift_files(tables: xr.Dataset, scales: Scales) -> dict[str, str]:
    """HydroDyn demands every pair of headings, but looks up only a heading with itself.

    The mean of two headings' forces makes its interpolation between them linear.
    """
    pairs = list(combinations_with_replacement(range(tables.sizes["wave_direction"]), 2))
    if BY_PRESSURE in tables or BY_MOMENTUM in tables:
        _check_rows("drift", tables.sizes["omega"] * len(pairs) * len(scales.modes))
    return drift_tables(_widened(tables), scales, pairs, with_total=False)


def _qtf_files(qtf: xr.Dataset, scales: Scales) -> dict[str, str]:
    """A QTF needs every pair of headings too. HydroDyn fills in only the other order of the periods."""
    count = qtf.sizes["omega"]
    headings = range(qtf.sizes["wave_direction"])
    pairs = list(product(headings, headings))
    if kinds_of(qtf):
        _check_rows("QTF", count * (count + 1) // 2 * len(pairs) * len(DOFS))
    return qtf_tables(_widened(qtf), scales, pairs)


def _widened(dataset: xr.Dataset) -> xr.Dataset:
    """HydroDyn gives no force outside a table, and its round-off can put a wave at either end outside."""
    omega = dataset["omega"].values.copy()
    omega[0] *= 1 - WIDENING
    omega[-1] *= 1 + WIDENING
    return dataset.assign_coords(omega=omega)


def _check_rows(what: str, rows: int) -> None:
    if rows > _MAX_ROWS:
        raise InputError(
            f"OpenFAST needs the {what} for every pair of headings. That makes {rows:,} rows, and the limit "
            f"is {_MAX_ROWS:,}; give the {what} for fewer headings or frequencies."
        )


def _with_both_limits(coefficients: xr.Dataset) -> xr.Dataset:
    limits = {}
    if "added_mass_infinite_frequency" not in coefficients:
        if "state_space_added_mass" not in coefficients:
            raise InputError(
                "OpenFAST needs the added mass at infinite frequency, which these coefficients lack; "
                "solve for that limit, or for enough frequencies to fit it."
            )
        warn("The coefficients have no infinite-frequency added mass; the .1 file holds the fitted model's.")
        limits["added_mass_infinite_frequency"] = coefficients["state_space_added_mass"].values
    if "added_mass_zero_frequency" not in coefficients:
        reason = "The coefficients have no value"
        if np.isfinite(coefficients["water_depth"]):
            reason = "In finite depth heave added mass has no limit"
        warn(
            f"{reason} at zero frequency, but OpenFAST needs one. So that block of the .1 file holds the "
            f"added mass at {float(coefficients['omega'][0]):.3g} rad/s."
        )
        limits["added_mass_zero_frequency"] = coefficients["added_mass"].values[0]
    return with_variables(coefficients, limits)


def _state_space_file(model: RadiationModel) -> str:
    """Make the file for RdtnMod = 2, in SI units.

    The states are ordered by the mode that drives them, and c·z is the force itself.
    """
    # HydroDyn 5 stops unless all the states are counted under the first body. It only labels them by that.
    driver = np.abs(model.b).argmax(axis=1) % len(DOFS)
    order = np.argsort(driver, kind="stable")
    lines = [
        "Radiation state-space model written by pontoon-hydro",
        f"{' '.join('1' * len(model.c))}  %Enabled DoFs",
        f"{len(order)}  %Radiation states",
        f"{' '.join(map(str, np.bincount(driver, minlength=len(model.c))))}  %Radiation states per DoF",
        *_rows(model.a[np.ix_(order, order)]),
        *_rows(model.b[order]),
        *_rows(-model.c[:, order]),
    ]
    return "\n".join(lines) + "\n"


def _rows(matrix: Floats) -> list[str]:
    """Write every digit, since rounding could spoil passivity."""
    return [" ".join(f"{value:.16e}" if value else "0" for value in row) for row in matrix.tolist()]


def largest_step(model: RadiationModel) -> float:
    """The longest time step (s) at which HydroDyn's explicit integration of the model stays stable.

    It uses the fourth-order Adams-Bashforth-Moulton method. That allows about 1 over the fastest pole, but
    less where a pole is hardly damped.
    """
    poles = model.modes()[0]
    step = _round_down(0.9 / np.abs(poles).max())
    while _growth(poles * step) > 1:
        step = _round_down(0.9 * step)
    return step


def _deep_enough(coefficients: xr.Dataset) -> float:
    """A finite depth (m): HydroDyn takes no other. At half a wavelength the bottom is no longer felt."""
    depth = float(coefficients["water_depth"])
    if math.isfinite(depth):
        return depth
    half_wavelength = float(coefficients["wavelength"].max()) / 2
    return 10.0 * math.ceil(half_wavelength / 10)


def _second_order_settings(suffixes: Collection[str], qtf: xr.Dataset | None) -> dict[str, float]:
    """Choose among the tables with these suffixes. HydroDyn knows each table by the number in its suffix.

    It takes the mean drift or the differences, but not both.
    """
    settings = {}
    if ".12d" not in suffixes:
        if ".8" in suffixes:
            settings["MnDrift"] = 8.0
        elif ".9" in suffixes:
            settings["MnDrift"] = 9.0
    if qtf is None or not kinds_of(qtf):
        return settings
    settings = {"MnDrift": 0.0, "NewmanApp": 0.0, "DiffQTF": 0.0, "SumQTF": 0.0} | settings
    lowest, highest = qtf["omega"].values[[0, -1]].tolist()
    if ".12d" in suffixes:
        settings["DiffQTF"] = 12.0
        settings |= {"WvLowCOffD": 0.0, "WvHiCOffD": (1 + _MARGIN) * (highest - lowest)}
    if ".12s" in suffixes:
        settings["SumQTF"] = 12.0
        settings |= {"WvLowCOffS": (1 - _MARGIN) * 2 * lowest, "WvHiCOffS": (1 + _MARGIN) * 2 * highest}
        settings["WaveDT"] = _round_down(_PHASE_STEP / (2 * highest))
    return settings


def _input_lines(
    tables: xr.Dataset, name: str, settings: Mapping[str, Setting], qtf: xr.Dataset | None
) -> str:
    """Make the lines of OpenFAST 5's input files that go with the tables, under a title for each file."""
    sea = _sea_lines(tables, settings, qtf)
    blocks = {
        "The main file (.fst): replace the lines of these names": _main_lines(settings),
        "HydroDyn's file: replace all the lines of the section FLOATING PLATFORM": _platform_lines(
            tables, name, settings
        ),
        "SeaState's file: replace the lines of these names, and leave the water at its default": sea,
    }
    if (size := tables.sizes["radiating_dof"]) > len(DOFS):
        title = f"HydroDyn's file: give AddF0 {size} rows, and AddCLin, AddBLin and AddBQuad {size} x {size}"
        blocks[title] = []
    if qtf is not None and kinds_of(qtf):
        blocks["HydroDyn's file: replace these lines of the second-order forces"] = _qtf_lines(settings, qtf)
        sea += [_line(settings, key, remark) for key, remark in _CUT_OFFS.items() if key in settings]
        sea.append(("WaveDirMod", 0, "no spreading: the QTF is for waves from one heading at a time"))
    elif "MnDrift" in settings:
        remark = "the file of the mean drift; or give this number to NewmanApp instead"
        drift = _line(settings, "MnDrift", remark)
        blocks["HydroDyn's file: replace this line of the second-order forces"] = [drift]
        sea.append(("WvLowCOffD", 0, "rad/s; above 0 there is no mean drift"))
    for body, title in enumerate(_mass_titles(tables)):
        blocks[title] = _mass_lines(tables, body)
    return "\n".join(f"=== {title}\n{''.join(map(_text, lines))}" for title, lines in blocks.items())


def _line(settings: Mapping[str, Setting], key: str, remark: str) -> _Line:
    return key, settings[key], remark


def _main_lines(settings: Mapping[str, Setting]) -> list[_Line]:
    lines = []
    if "DT" in settings:
        lines.append(_line(settings, "DT", "s, at most: a longer step makes the .ss model diverge"))
    return [
        *lines,
        _line(settings, "Gravity", "m/s^2"),
        _line(settings, "WtrDens", "kg/m^3"),
        _line(settings, "WtrDpth", "m"),
        ("MSL2SWL", 0, "m"),
    ]


def _platform_lines(tables: xr.Dataset, name: str, settings: Mapping[str, Setting]) -> list[_Line]:
    count, bodies = 1, "one body"
    if "body" in tables.dims:
        count, bodies = tables.sizes["body"], ", ".join(tables["body"].values)
    radiation = "the .ss model, which is closer than the convolution" if "DT" in settings else "convolution"
    further: _Line = ("NAddDOF", [0.0] * count, "rigid modes only")
    if "NAddDOF" in settings:
        further = _line(settings, "NAddDOF", "flexible modes")
    return [
        ("PotMod", 1, "WAMIT tables"),
        ("ExctnMod", 1, "wave forces from the .3 file"),
        ("ExctnDisp", 0, "at the undisplaced position"),
        ("ExctnCutOff", 10, "Hz, not used"),
        ("PtfmYMod", 0, "small yaw"),
        ("PtfmRefY", 0, "deg"),
        ("PtfmYCutOff", 0.01, "Hz, not used"),
        ("NExctnHdg", 36, "not used"),
        _line(settings, "RdtnMod", radiation),
        ("RdtnTMax", 60, "s, of the convolution"),
        ("RdtnDT", '"default"', "the same as DT"),
        ("NBody", count, bodies),
        ("NBodyMod", 1, "one set of tables"),
        ("PotFile", f'"{name}"', "the tables without their endings, from the folder of this file"),
        *(_line(settings, key, "m") for key in ("WAMITULEN", "PtfmRefxt", "PtfmRefyt", "PtfmRefzt")),
        ("PtfmRefztRot", settings.get("PtfmRefztRot", 0), "deg"),
        _line(settings, "PtfmVol0", "m^3"),
        _line(settings, "PtfmCOBxt", "m"),
        _line(settings, "PtfmCOByt", "m"),
        further,
    ]


def _sea_lines(tables: xr.Dataset, settings: Mapping[str, Setting], qtf: xr.Dataset | None) -> list[_Line]:
    omega, waves = tables["omega"].values, tables if qtf is None else qtf
    headings = ", ".join(f"{angle:g}" for angle in np.degrees(waves["wave_direction"].values).round(6))
    remark = f"deg; these tables hold {headings}, and HydroDyn stops outside that range"
    return [
        ("WvLowCOff", omega[0], "rad/s, where the tables start"),
        ("WvHiCOff", omega[-1], "rad/s, where they end"),
        _line(settings, "WaveDir", remark),
    ]


def _qtf_lines(settings: Mapping[str, Setting], qtf: xr.Dataset) -> list[_Line]:
    omega = qtf["omega"].values
    span = f"from {omega[0]:.4g} to {omega[-1]:.4g} rad/s"
    return [
        _line(settings, "MnDrift", "only one of this line and the next two may differ from 0"),
        _line(settings, "NewmanApp", "Newman's approximation"),
        _line(settings, "DiffQTF", f"12 is the .12d file, with the mean drift in it; for waves {span}"),
        _line(settings, "SumQTF", f"12 is the .12s file; for waves {span}"),
    ]


def _mass_titles(tables: xr.Dataset) -> list[str]:
    """Say for each body where in OpenFAST its mass belongs."""
    if several_bodies(tables):
        return [
            f"The mass of the body {body}, for the structural model: in water axes, from the origin"
            for body in tables["body"].values
        ]
    if further_modes(tables):
        return ["The rigid mass, for the matrices of ExtPtfm, which alone takes flexible modes"]
    return ["ElastoDyn's file: these are for all that floats, so subtract any tower and turbine"]


def _mass_lines(tables: xr.Dataset, body: int) -> list[_Line]:
    own, turn = tables.isel(body=body, missing_dims="ignore"), modes_of(tables).turns()[body]
    center = own["center_of_mass"].values.round(9)
    remark = "m, assumed" if ASSUMED in tables.attrs else "m"
    lines: list[_Line] = [
        (f"PtfmCM{axis}t", value, remark) for axis, value in zip("xyz", center, strict=True)
    ]
    lines.append(("PtfmMass", float(own["mass"]), "kg"))
    if (inertia := central_inertia(tables, body)) is not None:
        inertia = turn @ inertia @ turn.T
        entries = {"R": (0, 0), "P": (1, 1), "Y": (2, 2), "XY": (0, 1), "YZ": (1, 2), "XZ": (0, 2)}
        lines += [(f"Ptfm{key}Iner", inertia[entry], "kg m^2") for key, entry in entries.items()]
    return lines


def _text(line: _Line) -> str:
    name, value, remark = line
    if not isinstance(value, str):
        value = " ".join(f"{number + 0.0:.8g}" for number in np.ravel(value))
    return f"{value:>14}   {name:<13} - {remark}\n"


def _growth(steps: Complexes) -> float:
    """The largest factor by which one predicted and corrected step multiplies a state."""
    # These are the weights of the fourth-order formulas of Adams and Bashforth, and of Adams and Moulton.
    z = steps[:, None] / 24
    predicted = [1, 0, 0, 0] + z * [55, -59, 37, -9]
    companion = np.zeros((len(steps), 4, 4), dtype=complex) + np.eye(4, k=-1)
    companion[:, 0] = [1, 0, 0, 0] + z * (9 * predicted + [19, -5, 1, 0])
    return float(np.abs(np.linalg.eigvals(companion)).max())


def _round_down(value: float) -> float:
    """Round down to two significant digits."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.floor(value / unit) * unit:.2g}")
