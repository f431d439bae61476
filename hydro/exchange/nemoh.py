"""The folder of a run of NEMOH 2 or 3. Its units are SI, and its time factor is exp(-iωt), as ours are."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from hydro.case.environment import MAX_HEADINGS, Water
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import UNKNOWN, assemble, modes_of
from hydro.coefficients.unsolved import UNSOLVED, unsolved_matrix
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import Modes
from hydro.core.rigid_body import DOFS, HEAVE, PITCH, ROLL, motion_transfer
from hydro.exchange.mending import with_phase_at_origin, without_failures
from hydro.exchange.naming import bodies_named_after, check_counts, rigid_modes
from hydro.exchange.rows import ends_its_last_line, numbered_lines, numbers_in
from hydro.exchange.symmetry import MIRRORS, is_uncoupled

_N = len(DOFS)
_FORCES = {"excitation_force": "ExcitationForce.tec", "Froude_Krylov_force": "FKForce.tec"}
_LINE_LENGTH = 80  # numbers, after which NEMOH goes on with a row in the next line
_ONE_RUN = "It is cut short or from another run; copy the whole folder again."


@dataclass(frozen=True, eq=False)
class _Run:
    """What Nemoh.cal states.

    wave_point: where the phase of the waves is measured.
    points: each body's reference point.
    motions, forces: which of `modes` each zone, and each pair of columns, of the results is.
    """

    water: Water
    wave_point: Floats
    modes: Modes
    points: Floats
    motions: list[int]
    forces: list[int]
    headings: Floats


def is_nemoh(path: Path) -> bool:
    return path.suffix.lower() in (".cal", ".tec") or bool(_entry(path, "Nemoh.cal"))


def read_nemoh(path: Path) -> xr.Dataset:
    """`path` is the folder, its Nemoh.cal, or one of its results."""
    folders = (path, path.parent, path.absolute().parent.parent)
    cal = next(filter(None, (_entry(folder, "Nemoh.cal") for folder in folders)), None)
    if cal is None:
        raise InputError(f"{path} has no Nemoh.cal beside or above it; give the whole folder of the run.")
    run = _read_setup(cal)
    size, forces = len(run.modes), run.forces
    if (table := _result(cal, "RadiationCoefficients.tec")) is None:
        raise InputError(f"{cal.parent} has no Results/RadiationCoefficients.tec; run NEMOH's postProc.")
    omega, radiation = _read_zones(table, len(run.motions), len(forces))
    # A zone is one motion, and its columns are the forces.
    matrices = np.zeros((2, len(omega), size, size))
    matrices[..., np.c_[forces], run.motions] = radiation.transpose(3, 1, 2, 0)
    variables: dict[str, Any] = {"added_mass": matrices[0], "radiation_damping": matrices[1]}
    variables[UNSOLVED] = unsolved_matrix(np.isin(np.arange(size), run.motions))
    variables |= _wave_forces(cal, run, omega)
    name = cal.absolute().parent.name
    attrs = {"name": name, "method": "NEMOH results", "source": f"{name}/{cal.name}"}
    hydrostatics, lacks_coupling = _hydrostatics(_entry(cal.parent, "Mesh"), run)
    variables |= hydrostatics
    points = run.points.squeeze()
    coefficients = assemble(run.water, points, omega, np.radians(run.headings), variables, attrs, run.modes)
    coefficients = with_phase_at_origin(coefficients, run.wave_point).sortby("wave_direction")
    return _with_unknown_marked(without_failures(coefficients, cal), lacks_coupling)


def _wave_forces(cal: Path, run: _Run, omega: Floats) -> dict[str, Complexes]:
    """Read those that the run has. A zone is one heading, and each force is a modulus and a phase."""
    forces = {}
    for name, file in _FORCES.items():
        if len(run.headings) and (table := _result(cal, file)):
            own, polar = _read_zones(table, len(run.headings), len(run.forces), run.headings)
            if len(own) != len(omega) or not np.allclose(own, omega, rtol=1e-4):
                raise InputError(f"{table} has other frequencies than RadiationCoefficients.tec. {_ONE_RUN}")
            forces[name] = np.zeros((len(omega), len(run.headings), len(run.modes)), dtype=complex)
            forces[name][..., run.forces] = (polar[..., 0] * np.exp(1j * polar[..., 1])).swapaxes(0, 1)
    if len(forces) == len(_FORCES):
        forces["diffraction_force"] = forces["excitation_force"] - forces["Froude_Krylov_force"]
    return forces


def stated_centers(folder: Path | None, count: int) -> dict[str, Any]:
    """Read each body's Hydrostatics.dat, which WEC-Sim's users also put beside Capytaine's files."""
    if not (paths := _of_each_body(folder, "Hydrostatics", count)):
        return {}
    bodies = list(map(_centers, paths))
    if count > 1 and all(
        np.array_equal(bodies[0][key], bodies[1][key]) for key in ("volume", "center_of_buoyancy")
    ):
        warn(
            f"{paths[0]} and {paths[1].name} are not used: they have the same buoyancy, so they describe "
            "all the bodies together. Add the hydrostatics with `hydro convert --case`."
        )
        return {}
    return {name: np.squeeze([body[name] for body in bodies]) for name in bodies[0]}


def _of_each_body(folder: Path | None, stem: str, count: int) -> list[Path]:
    """Find the file of every body, or none at all. Those of several bodies are numbered from 0."""
    names = [f"{stem}.dat"] if count == 1 else [f"{stem}_{number}.dat" for number in range(count)]
    paths = [path for name in names if (path := _entry(folder, name))]
    if 0 < len(paths) < count:
        warn(f"{paths[0]} is not used: each of the {count} bodies needs such a file, from {names[0]} on.")
    return paths if len(paths) == count else []


def _centers(path: Path) -> dict[str, Any]:
    stated = []
    for number, line in numbered_lines(path):
        if "=" in line:
            values = " ".join(re.findall(r"=\s*(\S+)", line))
            stated.append(numbers_in(path, number, _with_points(values)))
    if [len(values) for values in stated[:4]] != [2, 2, 2, 1]:
        raise InputError(f"{path} lacks the two centres or the displacement; copy it again, or remove it.")
    _check_last_number(path)
    buoyancy, gravity = np.array(stated[:3]).T
    return {"center_of_buoyancy": buoyancy, "center_of_mass": gravity, "volume": stated[3][0]}


def _with_points(values: str) -> str:
    """Each value of Hydrostatics.dat has its own label, so a comma between digits is a decimal one."""
    return re.sub(r"(?<=\d),(?=\d)", ".", values)


def _check_last_number(path: Path) -> None:
    """NEMOH and BEMIO write the last number with an exponent of two digits, and a cut takes those first."""
    number, line = numbered_lines(path)[-1]
    if not ends_its_last_line(path) and not re.search(r"=\s*\S+[eEdD][-+]\d\d+$", line):
        raise InputError(
            f"{path}, line {number} seems to be cut short inside a number; copy the file again. If the "
            "number is whole, end the line with a line break."
        )


def _entry(folder: Path | None, name: str) -> Path | None:
    """Find a file or a folder whatever the case of its letters, which differs between NEMOH's versions."""
    if folder is None or not folder.is_dir():
        return None
    return next((path for path in sorted(folder.iterdir()) if path.name.lower() == name.lower()), None)


def _result(cal: Path, name: str) -> Path | None:
    return _entry(_entry(cal.parent, "Results"), name) or _entry(cal.parent, name)


def _read_setup(path: Path) -> _Run:
    bare = ((number, line.partition("!")[0].strip()) for number, line in numbered_lines(path))
    lines = ((number, line) for number, line in bare if line and not line.startswith("--"))

    def take(count: int) -> list[float]:
        """Read a line as Fortran does: whatever follows the wanted numbers is a comment."""
        number, line = next(lines, (0, ""))
        if not number:
            raise InputError(f"{path} ends before its wave directions; copy it again.")
        values = numbers_in(path, number, " ".join(re.split(r"(?:,?\s)+", line)[:count]))
        if len(values) > count and re.match(r"[^.]*\d,\d[^.]*$", line):
            raise InputError(
                f"{path}, line {number}: NEMOH takes no decimal comma; write {line!r} with a point."
            )
        values = values[:count]
        if len(values) < count or not np.isfinite(values).all():
            raise InputError(f"{path}, line {number}: {count} numbers are expected here; check the file.")
        return values

    def take_number() -> float:
        return take(1)[0]

    def take_modes() -> list[list[float]]:
        return [take(7) for _ in range(int(take_number()))]

    density, gravity, depth, wave_point = take_number(), take_number(), take_number(), take(2)
    bodies = take_number()
    check_counts(path, bodies)
    meshes, points, motions, forces = [], [], list[int](), list[int]()
    for body in range(int(bodies)):
        meshes.append(next(lines, (0, "?"))[1].split()[0])
        take(2)  # its size
        point, own_motions, own_forces = _rigid_modes(path, take_modes(), take_modes())
        points.append(point)
        motions += [_N * body + mode for mode in own_motions]
        forces += [_N * body + mode for mode in own_forces]
        for _ in range(int(take_number())):  # further information
            take(0)
    take(0)  # the frequencies
    count, first, last = take(3)
    if not 0 <= count <= MAX_HEADINGS:
        raise InputError(f"{path} has {count:g} wave directions; give at most {MAX_HEADINGS}.")
    water = Water(density=density, gravity=gravity, depth=depth or math.inf)
    modes, headings = rigid_modes(bodies_named_after(meshes)), np.linspace(first, last, int(count))
    return _Run(water, np.array(wave_point), modes, np.array(points), motions, forces, headings)


def _rigid_modes(
    path: Path, motion_rows: list[list[float]], force_rows: list[list[float]]
) -> tuple[Floats, list[int], list[int]]:
    """Find a body's reference point, and which rigid mode each of its motions and forces is.

    A row is 1 for a translation or 2 for a rotation, then its axis, then a point on that axis.
    """
    rigid = [[kind, *axis] for kind in (1, 2) for axis in np.eye(3).tolist()]
    rows = motion_rows + force_rows
    points = {tuple(row[4:]) for row in rows if row[0] == 2}
    if all(row[:4] in rigid for row in rows) and len(points) <= 1:
        motions = [rigid.index(row[:4]) for row in motion_rows]
        forces = [rigid.index(row[:4]) for row in force_rows]
        is_repeated = len(set(motions)) < len(motions) or len(set(forces)) < len(forces)
        if not is_repeated and set(motions) <= set(forces):
            return np.array(next(iter(points), (0.0, 0.0, 0.0))), motions, forces
    raise InputError(
        f"{path} must list rigid modes along x, y and z, each once and with its force, and each body's "
        "rotations about one point; solve again with those."
    )


def _read_zones(path: Path, count: int, size: int, headings: Floats | None = None) -> tuple[Floats, Floats]:
    """Rising frequencies (rad/s), and the pairs of a Tecplot file, shape (zone, frequency, force, 2)."""
    head, titles, zones, row = "", list[str](), list[list[list[float]]](), list[float]()
    for number, line in numbered_lines(path, must_end=True):
        if line.lower().startswith("zone"):
            if row:
                raise InputError(f"{path}, line {number}: the row above is not whole. {_ONE_RUN}")
            titles.append(line.lower())
            zones.append([])
        elif not zones:
            head += line.lower()
        else:
            numbers = numbers_in(path, number, line)
            row += numbers
            if len(row) == 1 + 2 * size:
                zones[-1].append(row)
                row = []
            elif len(row) > 1 + 2 * size or len(numbers) != _LINE_LENGTH:
                raise InputError(
                    f"{path}, line {number}: {len(row)} numbers in place of {1 + 2 * size}. {_ONE_RUN}"
                )
    lengths = {int(length) for title in titles for length in re.findall(r"\bi\s*=\s*(\d+)", title)}
    lengths |= {len(zone) for zone in zones}
    if row or not zones or len(zones) != count or len(lengths) != 1 or not zones[0]:
        raise InputError(f"{path} does not hold the {count} whole zones that Nemoh.cal implies. {_ONE_RUN}")
    betas = [float(beta) for title in titles for beta in re.findall(r"beta\s*=\s*(-?\d+\.?\d*)", title)]
    if headings is not None and len(betas) == count and not np.allclose(betas, headings, atol=0.01):
        raise InputError(f"{path} has other wave directions than Nemoh.cal. {_ONE_RUN}")
    values = np.array(zones)
    column, unit = values[0, :, 0], re.search(r"variables\s*=\s*\"[^\"]*\((rad/s|hz|s)\)", head)
    if unit is None or not (column > 0).all() or (values[..., 0] != column).any():
        raise InputError(f"{path} needs the same positive frequencies in each zone, and their unit.")
    omega = {"rad/s": column, "hz": 2 * np.pi * column, "s": 2 * np.pi / column}[unit[1]]
    order = np.argsort(omega)
    return omega[order], values[:, order, 1:].reshape(count, -1, size, 2)


def _hydrostatics(folder: Path | None, run: _Run) -> tuple[dict[str, Any], list[int]]:
    """The variables of the hydrostatics, and the numbers of the bodies whose file has no C45.

    NEMOH's mesher takes a hull to float freely, and puts x = 0 at its centre of gravity.
    """
    count, water = len(run.points), run.water
    bodies = stated_centers(folder, count)
    if not bodies or not (paths := _of_each_body(folder, "KH", count)):
        return bodies, []
    bodies["mass"] = water.density * bodies["volume"]
    blocks: list[Floats] = []
    lacks_coupling = []
    areas = map(_waterplane_area, _of_each_body(folder, "Hydrostatics", count))
    centers = run.modes.of_bodies(bodies["center_of_mass"])
    for path, area, center, point in zip(paths, areas, centers, run.points, strict=True):
        rows = [numbers_in(path, number, line) for number, line in numbered_lines(path, must_end=True)]
        if [len(row) for row in rows] != [_N] * _N or not np.isfinite(rows).all():
            raise InputError(f"{path} is not a matrix of 6 × 6 numbers; copy it again, or remove it.")
        heave = rows[HEAVE][HEAVE] / (water.density * water.gravity)
        if center[1] or (area and not math.isclose(heave, area, rel_tol=2e-3)):
            warn(
                f"{path} is not used: it is for other water than Nemoh.cal's, or for a centre of gravity off "
                "the centreline. Add the stiffness with `hydro convert --case`."
            )
            return bodies, []
        if not rows[ROLL][PITCH]:
            lacks_coupling.append(len(blocks))
        transfer = motion_transfer(center - point)
        blocks.append(transfer.T @ rows @ transfer)
    return bodies | {"hydrostatic_stiffness": run.modes.padded(blocks)}, lacks_coupling


def _with_unknown_marked(coefficients: xr.Dataset, lacks_coupling: list[int]) -> xr.Dataset:
    """NEMOH overwrites C45 with 0 (Mesh/hydre.f90), whatever the waterplane.

    That is right if the centre of gravity lies in a plane of symmetry, which the added mass shows.
    """
    if not lacks_coupling:
        return coefficients
    central = move_reference_point(coefficients, coefficients["center_of_mass"].values)
    places = list(modes_of(central).rigid.values())
    for body in lacks_coupling:
        # In the longest wave, a neighbour hardly disturbs a body's symmetry.
        added_mass = central["added_mass"].values[:1, places[body], places[body]]
        if UNSOLVED in central or not any(is_uncoupled(added_mass, signs) for signs in MIRRORS.values()):
            return coefficients.assign_attrs({UNKNOWN: "hydrostatic_stiffness between roll and pitch"})
    return coefficients


def _waterplane_area(path: Path) -> float | None:
    for number, line in numbered_lines(path):
        if line.lower().startswith("waterplane"):
            return sum(numbers_in(path, number, _with_points(line.partition("=")[2])))
    return None
