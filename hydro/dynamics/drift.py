"""The force of the waves at the differences of their frequencies, from a QTF or from the mean drift alone.

In waves of complex amplitudes A at a body's centre of gravity, the force on that body is

    F(t) = Σ A_j·conj(A_l)·Q(ω_j, ω_l)·exp(-i(ω_j - ω_l)t),   summed over all j and l.

Q(ω, ω) is the mean drift D(ω). Newman (1974) takes Q(ω_j, ω_l) = (D(ω_j) + D(ω_l))/2.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from hydro.core.arrays import Booleans, Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, HEAVE, HORIZONTAL, SURGE, SWAY, YAW
from hydro.dynamics.equation import Equation
from hydro.dynamics.spectra import Spectrum
from hydro.mechanics.lines import Catenary
from hydro.statics.assembly import Assembly

NEWMAN, FULL = "Newman's approximation", "the full QTF"

_NO_STIFFNESS = 1e-7  # times g: the square of a natural frequency that is round-off
_AT_THE_CENTER = 0.01  # of a body's size: a line that is fastened so near its centre does not hold its yaw


@dataclass(frozen=True, eq=False)
class DriftTable:
    """The drift per square metre of amplitude, in an `Equation`'s modes about each centre of gravity.

    mean: D, shape (omega, heading, mode).
    pairs: Q of one body, shape (omega, omega, heading, mode). None for Newman's approximation.
    has_vertical: whether heave, roll and pitch are known. If not, they are zero here.

    D is straight between the frequencies. It falls to zero with the frequency below them, and keeps its last
    value above them.
    """

    omega: Floats
    headings: Floats
    mean: Floats
    pairs: Complexes | None
    has_vertical: bool

    @property
    def method(self) -> str:
        return NEWMAN if self.pairs is None else FULL

    def column(self, heading: float) -> int | None:
        """The column of a heading (rad), if the table has it."""
        matches = np.flatnonzero(np.abs(np.exp(1j * self.headings) - np.exp(1j * heading)) < 1e-4)
        return int(matches[0]) if len(matches) else None

    def weights(self, omega: Floats) -> Floats:
        """The share of each of the table's frequencies in each of these, shape (omega, table's omega)."""
        known = np.append(0, self.omega)
        return np.array([np.interp(omega, known, np.append(0, row)) for row in np.eye(len(self.omega))]).T

    def split(self, omega: Floats, column: int) -> tuple[Floats, Floats]:
        """The `weights` w, and the d (omega, mode) of Q(ω_j, ω_l) = w_j·pairs·w_l + (d_j + d_l)/2.

        A QTF often has a ridge along its diagonal, which the first term alone would cut off.
        """
        weights = self.weights(omega)
        rest = weights @ self.mean[:, column]
        if self.pairs is not None:
            rest -= np.einsum("ja,jb,abm->jm", weights, weights, self.pairs[:, :, column].real, optimize=True)
        return weights, rest

    def between(self, omega: Floats, column: int) -> Complexes:
        """Q for all pairs of these frequencies, shape (omega, omega, mode)."""
        weights, rest = self.split(omega, column)
        values = (rest[:, None] + rest) / 2 + 0j
        if self.pairs is not None:
            values += np.einsum("ja,lb,abm->jlm", weights, weights, self.pairs[:, :, column], optimize=True)
        return np.asarray(values)

    def in_sea(self, spectrum: Spectrum, above: float = 0.0) -> Floats:
        """The mean force 2·∫S·D dω of the waves `above` a frequency, shape (heading, mode)."""
        omega = np.union1d(spectrum.omega, self.omega)
        omega = np.append(above, omega[omega > above])
        shares = 2 * np.trapezoid(self.weights(omega).T * spectrum.density(omega), omega)
        return np.tensordot(shares, self.mean, 1)

    def times(self, matrix: Floats) -> "DriftTable":
        """The table with each force multiplied by a matrix from the right."""
        pairs = None if self.pairs is None else self.pairs @ matrix
        return replace(self, mean=self.mean @ matrix, pairs=pairs)

    def horizontal(self) -> "DriftTable":
        """The table with surge, sway and yaw alone."""
        return replace(self.times(np.diag(is_horizontal(self.mean.shape[-1]) * 1.0)), has_vertical=False)


def is_horizontal(count: int) -> Booleans:
    """Whether each of so many modes of rigid bodies is surge, sway or yaw."""
    return np.isin(np.arange(count) % len(DOFS), HORIZONTAL)


def drift_table(forces: xr.Dataset, equation: Equation, *, uses_pairs: bool = True) -> DriftTable:
    """Read a dataset's `difference_force` or `drift_force`, which is about the equation's reference point."""
    if not equation.modes.is_rigid.all():
        raise InputError("The drift force on a body with flexible modes is not known.")
    omega, headings, pairs = forces["omega"].values, forces["wave_direction"].values, None
    if "difference_force" in forces and (uses_pairs or "drift_force" not in forces):
        pairs = forces["difference_force"].values @ equation.from_center
        center = equation.modes.of_bodies(equation.center)[0]
        arriving = equation.excitation.signal(equation.wavenumber(omega), headings, center)[..., None]
        pairs = (pairs + pairs.swapaxes(0, 1).conj()) / (2 * arriving[:, None] * arriving.conj())
        mean = np.einsum("wwhm->whm", pairs).real.copy()
    elif "drift_force" in forces:
        mean = forces["drift_force"].values @ equation.from_center
    else:
        raise InputError(
            "The QTF has only sum frequencies, and the drift comes from their differences; give one with a "
            "difference_force, such as WAMIT's .12d table."
        )
    table = DriftTable(omega, headings, mean, pairs if uses_pairs else None, has_vertical=True)
    # The balance of momentum gives no heave, and the pressure on one mesh of flat panels may be far off.
    is_unrefined = "drift_method" in forces.attrs and "drift_force_error" not in forces
    if not mean[..., HEAVE :: len(DOFS)].any() or (is_unrefined and table.pairs is None):
        return table.horizontal()
    return table


def moored_bodies(assembly: Assembly) -> list[int]:
    """The numbers of the hulls that move, and that lines, a mooring or joints keep in place."""
    moving = [number for number, body in enumerate(assembly.bodies) if not body.is_fixed]
    return [number for number in moving if assembly.grip_on(number) is not None]


def loose_motions(equation: Equation) -> Floats:
    """Columns that span the motions which nothing resists, scaled as the equation's `basis`.

    A slack line has no stiffness, but it holds its body in the end.
    """
    stiffness, assembly = equation.stiffness.copy(), equation.assembly
    if assembly is not None:
        for line in assembly.system.of_kind(Catenary):
            frame = assembly.frames[line.body]
            first = list(equation.modes.rigid.values())[line.body].start
            arm = np.linalg.norm((frame["rotation"] @ (line.point - frame["pivot"]))[:2])
            held = [SURGE, SWAY]
            if arm > _AT_THE_CENTER * assembly.members[line.body].size:
                held.append(YAW)
            for mode in first + np.array(held):
                stiffness[mode, mode] += equation.inertia[mode, mode]
    squares, shapes = np.linalg.eigh(equation.basis.T @ (stiffness + stiffness.T) @ equation.basis / 2)
    return np.asarray(equation.basis @ shapes[:, np.abs(squares) < _NO_STIFFNESS * equation.gravity])


def held_part(table: DriftTable, equation: Equation) -> tuple[DriftTable, list[str]]:
    """The table without what would drive the bodies away for ever, and the modes that lose much by that."""
    loose = loose_motions(equation)
    inertia = np.diag(equation.inertia)
    if not loose.size:
        return table, []
    held = table.times(np.eye(len(inertia)) - loose @ loose.T * inertia)
    # Forces and moments compare by the acceleration that they give.
    scales = np.divide(1, np.sqrt(inertia), out=np.zeros(len(inertia)), where=inertia > 0)
    lost = np.abs(table.mean - held.mean).max(axis=(0, 1)) * scales
    largest = (np.abs(table.mean).max(axis=(0, 1)) * scales)[is_horizontal(len(inertia))].max()
    return held, [key for key, size in zip(equation.modes.keys, lost, strict=True) if size > 0.01 * largest]


def with_full_reflection(table: DriftTable, equation: Equation) -> DriftTable:
    """Add one more frequency, from which each hull at the surface reflects all the waves that meet it.

    The last value of a table may lie in a dip. Short waves push with up to ρ·g/2 for each metre of breadth.
    """
    assert equation.assembly is not None and table.pairs is None
    last = table.mean[-1].copy()
    for body, own in zip(equation.assembly.bodies, equation.modes.rigid.values(), strict=False):
        if body.vertices[:, 2].max() < -1e-6 * body.size:
            continue
        for force, heading in zip(last[:, own], table.headings - body.placement.heading, strict=True):
            along = np.array([math.cos(heading), math.sin(heading)])
            breadth = np.ptp(body.vertices[:, :2] @ [-along[1], along[0]])
            force[:2] += along * max(equation.density * equation.gravity * breadth / 2 - force[:2] @ along, 0)
    return replace(
        table, omega=np.append(table.omega, 1.2 * table.omega[-1]), mean=np.vstack([table.mean, [last]])
    )
