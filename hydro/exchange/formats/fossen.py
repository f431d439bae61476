"""Constant matrices for Fossen's model, (M_RB + M_A)·dν/dt + D·ν + G·η = τ, as JSON and for Gazebo."""

import math
from itertools import combinations_with_replacement, product
from typing import Any
from xml.etree import ElementTree

import numpy as np
import xarray as xr

from hydro.case.motions import Motions
from hydro.coefficients.qtf import has_second_order, kinds_of
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import ASSUMED, SUPPORT
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.plain import to_json
from hydro.core.rigid_body import DOFS, ROTATIONS
from hydro.dynamics.curve import added_mass_curve, damping_curve
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.natural import RESTORED_MODES, natural_frequency, why_no_root
from hydro.exchange.axes import in_water_axes
from hydro.exchange.format import (
    FOR_ANY_MODES,
    Contents,
    Format,
    Request,
    further_modes,
    require,
    several_bodies,
)
from hydro.exchange.structure import restraint_faults

FORMAT_VERSION = 1
_UNITS = {"omega": "rad/s"}
_HALF_TURN = np.array([1.0, -1, -1, 1, -1, -1])  # about x, as in MSS's wamit2vessel
_LIMITS = {0.0: "added_mass_zero_frequency", math.inf: "added_mass_infinite_frequency"}
_NEGATIVE_DAMPING = 0.01  # of the largest eigenvalue; less is within the error of the coefficients


class Fossen(Format):
    program = "Fossen's model"
    units = _UNITS
    takes_omega = True
    takes_qtf = False

    def check(self, request: Request) -> None:
        limit = f"{self.program} can hold only the six rigid modes of one body, and these coefficients"
        if bodies := several_bodies(request.coefficients):
            raise InputError(f"{limit} are for the bodies {', '.join(bodies)}. {FOR_ANY_MODES}")
        if further := further_modes(request.coefficients):
            raise InputError(f"{limit} also have {', '.join(further)}. {FOR_ANY_MODES}")
        require(request.coefficients, self.program, "hydrostatic_stiffness", "center_of_mass", "mass")

    def contents(self, request: Request) -> Contents:
        return _contents(request.coefficients, request.omega)

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        caveats = restraint_faults(request.coefficients)
        if has_second_order(request.coefficients):
            force = "QTF" if kinds_of(request.coefficients) else "mean drift"
            caveats.append(
                f"The export leaves out the {force}, because the file for {self.program} has no place for "
                "it. Add that force in the simulator; the export to csv holds its values."
            )
        return caveats


FORMAT = Fossen()


def _contents(coefficients: xr.Dataset, omega: float | None) -> Contents:
    coefficients = in_water_axes(coefficients)
    center = coefficients["center_of_mass"].values
    moved = move_reference_point(coefficients, center)
    if omega is None:
        frequencies = _own_frequencies(moved)
    else:
        frequencies = np.full(len(DOFS), float(omega))
    added_mass, damping = _constant_matrices(moved, frequencies)
    matrices = {"M_A": added_mass, "D": damping, "G": moved["hydrostatic_stiffness"].values}
    if "inertia_matrix" in moved:
        matrices["M_RB"] = moved["inertia_matrix"].values
    else:
        warn("The export has no M_RB and no <inertia>: the case needs loading.radii_of_gyration.")
    _warn_if_unstable(matrices)
    turned = {
        name: _without_round_off(matrix) * np.outer(_HALF_TURN, _HALF_TURN) + 0.0
        for name, matrix in matrices.items()
    }
    stated: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "name": moved.attrs.get("name", ""),
        "equation": "(M_RB + M_A) dnu/dt + D nu + G eta = tau; SI units, radians; the row is the force",
        "axes": "x forward, y to starboard, z down, about the centre of gravity",
        "modes": [mode.lower() for mode in DOFS],
        "omega": frequencies,
        "center_of_gravity": center.round(9) * _HALF_TURN[:3] + 0.0,
        "center_of_gravity_is_assumed": ASSUMED in moved.attrs,
        "mass": float(moved["mass"]),
        "rho": float(moved["rho"]),
        "g": float(moved["g"]),
    }
    files = {".json": to_json(stated | turned) + "\n", ".sdf": _gazebo(turned, float(moved["mass"]), center)}
    return Contents(files, {"omega": frequencies.tolist()})


def _own_frequencies(moved: xr.Dataset) -> Floats:
    """Find each mode's natural frequency (rad/s).

    Nothing restores surge, sway and yaw, so theirs is zero, or else the lowest that is known.
    """
    if "inertia_matrix" not in moved:
        raise InputError(
            "Natural frequencies need the inertia, which these coefficients lack; add "
            "loading.radii_of_gyration to the case, or choose one frequency with --omega."
        )
    if SUPPORT in moved.attrs:
        raise InputError(
            f"The natural frequencies of a {moved.attrs[SUPPORT]} hull depend on what holds it, which "
            "Fossen's model leaves out; choose one frequency with --omega."
        )
    equation = equation_of_motion(moved, Motions())
    frequencies = np.full(len(DOFS), 0.0 if _LIMITS[0] in moved else float(moved["omega"][0]))
    for mode in RESTORED_MODES:
        if (natural := natural_frequency(equation, mode)) is None:
            raise InputError(f"{why_no_root(equation, mode)} Or choose one frequency with --omega.")
        frequencies[equation.modes.index(mode)] = natural.omega
    return frequencies


def _constant_matrices(moved: xr.Dataset, frequencies: Floats) -> tuple[Floats, Floats]:
    """Between modes of different frequencies, added mass is the mean of both and damping is left out.

    Damping that mixed two frequencies could feed energy in.
    """
    # Each mode's row is taken at that mode's frequency.
    added_mass, damping = np.empty((2, len(DOFS), len(DOFS)))
    for mode, omega in enumerate(frequencies.tolist()):
        own_mass, own_damping = _at(moved, omega)
        added_mass[mode], damping[mode] = own_mass[mode], own_damping[mode]
    added_mass, damping = (added_mass + added_mass.T) / 2, (damping + damping.T) / 2
    return added_mass, np.where(frequencies[:, None] == frequencies, damping, 0.0)


def _at(moved: xr.Dataset, omega: float) -> tuple[Floats, Floats]:
    known = moved["omega"].values
    if _LIMITS.get(omega) in moved:
        return moved[_LIMITS[omega]].values, np.zeros((len(DOFS), len(DOFS)))
    if not known[0] <= omega <= known[-1]:
        limits = "".join(f", or {limit:g}" for limit, name in _LIMITS.items() if name in moved)
        raise InputError(f"omega is {omega:g}; give one from {known[0]:g} to {known[-1]:g} rad/s{limits}.")
    return added_mass_curve(moved)(omega), damping_curve(moved)(omega)


def _warn_if_unstable(matrices: dict[str, Floats]) -> None:
    if "M_RB" not in matrices:
        return
    rigid = matrices["M_RB"].diagonal()
    scale = 1 / np.sqrt(np.outer(rigid, rigid))
    mass = np.linalg.eigvalsh((matrices["M_RB"] + matrices["M_A"]) * scale)
    damping = np.linalg.eigvalsh(matrices["D"] * scale)
    if mass[0] <= 0 or damping[0] < -_NEGATIVE_DAMPING * damping[-1]:
        warn(
            f"The {'total mass' if mass[0] <= 0 else 'damping'} is negative for some motion, as near a "
            "resonance of the water between floats, and a simulator may diverge. Choose another --omega."
        )


def _without_round_off(matrix: Floats) -> Floats:
    return np.where(np.abs(matrix) < 1e-12 * np.abs(matrix).max(), 0.0, matrix)


def _gazebo(turned: dict[str, Floats], mass: float, center: Floats) -> str:
    """Gazebo applies these in the link's own axes, so the link is turned over inside its z-up model."""

    def add(parent: ElementTree.Element, values: dict[str, float]) -> None:
        for tag, value in values.items():
            ElementTree.SubElement(parent, tag).text = f"{value + 0.0:.8g}"

    model = ElementTree.Element("model", name="hull")
    model.append(ElementTree.Comment(" The model has z up from still water. The link has z down, from G. "))
    link = ElementTree.SubElement(model, "link", name="base_link")
    place = " ".join(f"{value:.8g}" for value in center.round(9) + 0.0)
    ElementTree.SubElement(link, "pose").text = f"{place} {math.pi} 0 0"
    inertial = ElementTree.SubElement(link, "inertial")
    add(inertial, {"mass": mass})
    if "M_RB" in turned:
        tensor, pairs = turned["M_RB"][ROTATIONS, ROTATIONS], combinations_with_replacement(range(3), 2)
        add(
            ElementTree.SubElement(inertial, "inertia"),
            {f"i{'xyz'[i]}{'xyz'[j]}": tensor[i, j] for i, j in pairs},
        )
    upper = combinations_with_replacement(range(len(DOFS)), 2)
    fluid = {"xyzpqr"[i] + "xyzpqr"[j]: turned["M_A"][i, j] for i, j in upper}
    add(ElementTree.SubElement(inertial, "fluid_added_mass"), fluid)
    model.append(ElementTree.Comment(" Give collisions and visuals a pose with relative_to='__model__'. "))
    model.append(ElementTree.Comment(" This holds no buoyancy. Check yours against G in the .json file. "))
    plugin = ElementTree.SubElement(
        model, "plugin", filename="gz-sim-hydrodynamics-system", name="gz::sim::systems::Hydrodynamics"
    )
    ElementTree.SubElement(plugin, "link_name").text = "base_link"
    # The plugin's terms are derivatives of the force, and so the negatives of the damping.
    entries = product(range(len(DOFS)), repeat=2)
    add(plugin, {"xyzkmn"[i] + "UVWPQR"[j]: -turned["D"][i, j] for i, j in entries if turned["D"][i, j]})
    ElementTree.indent(model)
    return ElementTree.tostring(model, encoding="unicode") + "\n"
