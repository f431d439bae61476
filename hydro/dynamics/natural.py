"""Natural frequencies: the roots of det[C - ω²(M + A(ω))] = 0.

With an added mass that depends on frequency a mode can have several roots, one more for each resonance of
the water that it stirs. All are found, and ranked by their share of a free decay of that mode.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import warn
from hydro.core.results import Printed
from hydro.core.rigid_body import ROTATIONS, SURGE
from hydro.core.roots import find_root
from hydro.dynamics.curve import subdivided
from hydro.dynamics.equation import Equation

RESTORED_MODES = ("heave", "roll", "pitch")
TILTING_MODES = ("roll", "pitch")
UNDAMPED = 1e-7  # a damping ratio below this is round-off
_UNEXCITED = 1e-6  # of the whole force
_SMALLEST_SHARE = 0.02
_SAME_FREQUENCY = 1e-5  # closer roots, such as roll and pitch of a round hull, have no shapes of their own


@dataclass(frozen=True, eq=False)
class Root:
    """One root as a simple oscillator in one mode's coordinate, with A and B taken at `omega`.

    shape: the motion in each mode, about the centre of gravity; the mode's own is 1.
    inertia: xᵀ(M + A)x, so that the stiffness is inertia·ω².
    decay_inertia: the same plus ω/2 times its slope against ω; a damping b makes the motion decay at the
        rate b / (2·decay_inertia).
    share: the part of an initial displacement of the mode that decays at this frequency, roughly.
    """

    omega: float
    shape: Floats
    inertia: float
    decay_inertia: float
    radiation_damping: float
    share: float

    def damping_ratio(self, viscous: ArrayLike = 0.0) -> float:
        """Radiation damping plus the linear `viscous` coefficients, as a fraction of critical."""
        damping = self.radiation_damping + float(np.sum(np.multiply(viscous, self.shape**2)))
        return damping / (2 * self.omega * self.inertia)

    def is_undamped(self, viscous: ArrayLike) -> bool:
        """Whether nothing above round-off limits the resonance."""
        return abs(self.damping_ratio(viscous)) < UNDAMPED


@dataclass(frozen=True, repr=False)
class NaturalFrequency(Printed):
    """The undamped natural frequency of one mode: the root that dominates its free decay.

    Attributes
    ----------
    omega
        In rad/s.
    error
        Its estimated error (rad/s), from the added mass's errors and from interpolation. None if the dataset
        states no errors.
    period
        In s.
    added_mass
        The mode's own, about the centre of gravity, at `omega` (kg or kg·m²).
    damping_ratio
        Radiation damping at `omega`, as a fraction of critical.
    other_roots
        Further natural frequencies (rad/s) that carry 2 % or more of the mode, strongest first.
    """

    omega: float
    error: float | None
    period: float
    added_mass: float
    damping_ratio: float
    other_roots: tuple[float, ...]


def natural_frequency(equation: Equation, mode: str, *, coupled: bool = True) -> NaturalFrequency | None:
    roots = find_roots(equation, mode, coupled=coupled)
    if not roots:
        return None
    root = roots[0]
    index = equation.modes.index(mode)
    return NaturalFrequency(
        omega=root.omega,
        error=frequency_error(equation, root, mode),
        period=2 * math.pi / root.omega,
        added_mass=float(equation.added_mass(root.omega)[index, index]),
        damping_ratio=root.damping_ratio(),
        other_roots=tuple(other.omega for other in roots[1:]),
    )


def why_no_root(equation: Equation, mode: str) -> str:
    """The reason for an empty `find_roots`, as the message of an error."""
    index, low, high = equation.modes.index(mode), equation.omega[0], equation.omega[-1]
    if index not in equation.free:
        return f"{mode.capitalize()} is held."
    if equation.stiffness[index, index] <= 0:
        return f"{mode.capitalize()} has no positive stiffness, so it does not oscillate."
    return (
        f"The natural frequency of {mode} lies outside the coefficients' range of {low:g} to {high:g} "
        "rad/s; solve with a wider waves.omega."
    )


def find_roots(equation: Equation, mode: str, *, coupled: bool = True) -> list[Root]:
    """The roots that `mode` takes part in, strongest first; none unless the dataset holds the main one."""
    index = equation.modes.index(mode)
    # A joined body may be restored by its neighbours alone.
    is_joined = coupled and bool(equation.parts)
    if (equation.stiffness[index, index] <= 0 and not is_joined) or (coupled and index not in equation.free):
        return []
    moving = equation if coupled else replace(equation, free=(index,), constraints=None)
    candidates = (root_at(equation, moving.basis, index, omega) for omega in _frequencies_of(moving))
    roots: list[Root] = []
    for root in sorted(filter(None, candidates), key=lambda root: -_claim(equation, index, root)):
        if all(abs(root.omega - kept.omega) > _SAME_FREQUENCY * root.omega for kept in roots):
            roots.append(root)
    # Among the gap resonances a share can come out far too large. No root can outweigh one with over half.
    if roots and roots[0].omega >= equation.gap_resonance:
        roots.sort(key=lambda root: root.omega >= equation.gap_resonance or root.share <= 0.5)
    first, last = equation.impedance(equation.omega[[0, -1]]).real[:, index, index]
    holds_main_root = first > 0 > last or sum(root.share for root in roots) > 0.5
    return roots if is_joined or holds_main_root else []


@lru_cache(maxsize=4)
def _frequencies_of(equation: Equation) -> tuple[float, ...]:
    """Every mode asks for the same ones, and so does the damping."""
    return tuple(singular_frequencies(equation, equation.basis))


def _claim(equation: Equation, index: int, root: Root) -> float:
    """The root's share, less where it is mixed with another mode and is not damped as the mode itself is.

    Without damping, the heave and roll of a listed hull share two roots evenly. The water damps heave much
    more, and that keeps them apart.
    """
    energy = np.abs(np.diag(equation.stiffness)) * root.shape**2
    inertia = (equation.inertia + equation.added_mass(root.omega))[index, index]
    own = equation.radiation_damping(root.omega)[index, index] / (2 * root.omega * abs(inertia))
    return float(root.share / (1 + 20 * (1 - energy[index] / energy.sum()) * abs(root.damping_ratio() - own)))


def hull_roots(equation: Equation, mode: str) -> list[Root]:
    """The roots of `find_roots` that are not resonances of the water in the gaps."""
    roots = find_roots(equation, mode)
    return [root for root in roots if root.omega < equation.gaps_resonate_from(roots[0].omega)]


def mooring_roots(equation: Equation) -> dict[str, list[Root]]:
    """The roots of each free mode that only a mooring restores."""
    keys = (equation.modes.keys[index] for index in equation.free if equation.mooring[index, index] > 0)
    return {mode: find_roots(equation, mode) for mode in keys if mode not in RESTORED_MODES}


def is_excited(equation: Equation, root: Root) -> bool:
    """False if symmetry keeps every wave from the root, as from the yaw of a round hull."""
    force = equation.force(np.array([root.omega]))[0]
    scale = np.linalg.norm(force / np.sqrt(np.diag(equation.inertia)), axis=1).max()
    return bool(np.abs(force @ root.shape).max() > _UNEXCITED * scale * math.sqrt(abs(root.inertia)))


def _scaled_impedance(equation: Equation, basis: Floats, omega: ArrayLike) -> Floats:
    """The symmetric, undamped part over the hull's own inertia, so that all entries are in 1/s²."""
    squared = np.asarray(omega, dtype=float)[..., None, None] ** 2
    mass = equation.inertia + equation.added_mass(omega)
    impedance = basis.T @ (equation.stiffness - squared * mass) @ basis
    return np.asarray((impedance + impedance.swapaxes(-1, -2)) / 2)


def _scaled_eigenvalues(equation: Equation, basis: Floats, omega: ArrayLike) -> Floats:
    return np.asarray(np.linalg.eigvalsh(_scaled_impedance(equation, basis, omega)))


def singular_frequencies(equation: Equation, basis: Floats) -> list[float]:
    """Where an eigenvalue falls through zero. One that rises does so at a pole of the added mass."""

    def eigenvalue(omega: float, rank: int) -> float:
        return float(_scaled_eigenvalues(equation, basis, omega)[rank])

    grid, _, crossings = _crossings(equation, basis)
    return [find_root(partial(eigenvalue, rank=rank), grid[step], grid[step + 1]) for step, rank in crossings]


def rough_roots(equation: Equation) -> Iterator[tuple[float, Floats, float, float]]:
    """For a farm, which has too many roots to search each: ω, the shape, xᵀ(M + A)x and xᵀBx.

    The frequency is interpolated within its step of the grid. The rest is taken in the middle of that step.
    """
    grid, values, crossings = _crossings(equation, equation.basis)
    for step in np.unique(crossings[:, 0]):
        ranks = crossings[crossings[:, 0] == step, 1]
        middle = grid[step : step + 2].mean()
        shares = values[step, ranks] / (values[step, ranks] - values[step + 1, ranks])
        vectors = np.linalg.eigh(_scaled_impedance(equation, equation.basis, middle))[1]
        shapes = equation.basis @ vectors[:, ranks]
        inertias = (shapes * ((equation.inertia + equation.added_mass(middle)) @ shapes)).sum(axis=0)
        dampings = (shapes * (equation.radiation_damping(middle) @ shapes)).sum(axis=0)
        omegas = grid[step] + shares * (grid[step + 1] - grid[step])
        yield from zip(omegas.tolist(), shapes.T, inertias.tolist(), dampings.tolist(), strict=True)


def _crossings(equation: Equation, basis: Floats) -> tuple[Floats, Floats, Integers]:
    """A grid of frequencies, the eigenvalues on it, and the step and the rank of each fall through zero."""
    grid = subdivided(equation.omega, 400)
    batches = [_scaled_eigenvalues(equation, basis, grid[some]) for some in equation.batches(grid)]
    values = np.concatenate(batches)
    return grid, np.asarray(values, dtype=float), np.argwhere((values[:-1] > 0) & (values[1:] <= 0))


def shapes_at(equation: Equation, basis: Floats, omega: float) -> Floats:
    """The motions (mode, shape) at a natural frequency; several if roots fall together."""
    values, vectors = np.linalg.eigh(_scaled_impedance(equation, basis, omega))
    return np.asarray(basis @ vectors[:, np.abs(values) <= np.abs(values).min() + _SAME_FREQUENCY * omega**2])


def root_at(equation: Equation, basis: Floats, index: int, omega: float) -> Root | None:
    """The root at `omega`, if it holds a visible share of the mode `index`."""
    null = shapes_at(equation, basis, omega)
    if null[index] @ null[index] * equation.inertia[index, index] < 1e-9:
        return None
    shape = null @ null[index]
    shape /= shape[index]

    def modal(matrix: Floats) -> float:
        return float(shape @ matrix @ shape)

    inertia = modal(equation.inertia + equation.added_mass(omega))
    decay_inertia = inertia + omega / 2 * modal(equation.added_mass(omega, derivative=1))
    # The damping's slope keeps a root that barely touches zero, beside a damped pole, from ranking first.
    steepness = math.hypot(decay_inertia, modal(equation.radiation_damping(omega, derivative=1)) / 2)
    # Modes without stiffness only follow the others, and take no share from them.
    stiffness = np.diag(equation.stiffness)
    is_restored = np.abs(stiffness) > 1e-6 * np.abs(stiffness).max() if equation.parts else stiffness > 0
    energy = np.diag(equation.inertia) * shape**2 * is_restored
    share = float(energy[index] / (energy.sum() or np.inf) * inertia / steepness)
    if share < _SMALLEST_SHARE:
        return None
    return Root(omega, shape, inertia, decay_inertia, modal(equation.radiation_damping(omega)), share)


def frequency_error(equation: Equation, root: Root, mode: str) -> float | None:
    """First order: δω = ω·δ(xᵀAx) / (2·decay_inertia), with every entry's error taken the worst way."""
    sensitivity = root.omega / (2 * root.decay_inertia)
    size = np.abs(root.shape)
    interpolation = sensitivity * float(size @ equation.added_mass.error(root.omega) @ size)
    if interpolation > 0.01 * root.omega:
        warn(
            f"The frequencies are so far apart near {root.omega:.3g} rad/s that the natural frequency of "
            f"{mode} is uncertain by {interpolation:.2g} rad/s; solve with finer steps in waves.omega."
        )
    if equation.added_mass_error is None:
        return None
    offset = equation.reference_point - equation.center
    size = np.abs(equation.modes.transfer(offset) @ root.shape)
    error = interpolation + sensitivity * float(size @ equation.added_mass_error(root.omega) @ size)
    if equation.parts:
        return error
    gyration = np.sqrt(np.diag(equation.inertia)[ROTATIONS].max() / equation.inertia[SURGE, SURGE])
    is_far = np.linalg.norm(equation.reference_point - equation.center * [1, 1, 0]) > gyration
    if error > 0.01 * root.omega and is_far:
        x, y, _ = equation.center.round(4) + 0.0
        warn(
            "The error estimates of the natural frequencies are large, because the reference point is far "
            f"from the hull. For smaller ones, solve with solver.reference_point = [{x:.4g}, {y:.4g}, 0]."
        )
    return error
