"""Natural modes of the water with the hull held or afloat, as poles of the transfer matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydro.bem.sump.engine import SumpEngine
from hydro.core.arrays import Complexes, Floats
from hydro.core.rigid_body import DOFS, HEAVE, RESTORED, TILTS

MOST_MODES = 24  # of the empty basin; the search ends above the last of them

_MODES_IN_A_BAND = 6
_TURNS = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
_IN_THE_GAPS = 0.6  # of a mode's potential energy


@dataclass(frozen=True, eq=False)
class Mode:
    """A mode at ν = ω²/g, to an arbitrary scale.

    motion: of the hull in its modes; for a hull that is held, the force on it.
    surface: the elevation's projection on each of the engine's `resonant_modes`.
    hull_share: of the potential energy.
    """

    nu: float
    motion: Floats
    surface: Floats
    hull_share: float
    kind: str


class ModeFinder:
    """The lowest modes, without the sloshing losses, which shift a frequency only by ζ².

    The inputs are forces on the hull and pressures on the lowest modes of the empty basin. The responses
    are integrated round circles in the complex ν, which leaves their poles as the eigenvalues of a small
    matrix (Beyn 2012), so that close and equal frequencies are all found.
    """

    def __init__(self, engine: SumpEngine) -> None:
        self._engine = engine
        empty = np.unique(engine.resonant_modes.nu.round(9))
        between = ((empty[1:] + empty[:-1]) / 2)[: MOST_MODES + 1]
        top = min(engine.plan.split.highest, between[-1])
        edges = [0.0, *between[between < 0.9 * top][_MODES_IN_A_BAND::_MODES_IN_A_BAND], top]
        self._bands = list(pairwise(edges))
        self._highest_forced = max(1.5 * top, between[:_MODES_IN_A_BAND][-1])
        self._count = count = len(engine.problem.modes)
        self._hull, self._water = slice(count), slice(count, None)
        self._ports = np.r_[:count, count + np.flatnonzero(engine.resonant_modes.nu <= self._highest_forced)]
        self._responses = [self._response(_circle(*band)) for band in self._bands]
        self._arms = engine.mode_sizes
        self._length = 1 / top

    def held(self) -> list[Mode]:
        """The modes of the water round a hull that is held."""
        modes, hull, water = [], self._hull, self._water
        for band, responses in zip(self._bands, self._responses, strict=True):
            for nu, shape, residue in self._poles(band, responses, 1 / self._arms):
                kind = self._water_kind(abs(np.trace(residue[water, water])))
                modes.append(Mode(nu, shape[hull], shape[water], 0.0, kind))
        return modes

    def afloat(self, stiffness: Floats, inertia: Floats) -> list[Mode]:
        """The modes with the hull afloat.

        Its matrices are about the engine's reference point, and any modes beyond them are held.
        """
        density, gravity = self._engine.problem.water.density, self._engine.problem.water.gravity
        stiffness, inertia = stiffness / (density * gravity), inertia / density
        modes, hull, water, free = [], self._hull, self._water, slice(len(stiffness))
        for band, held in zip(self._bands, self._responses, strict=True):
            dry = stiffness / _circle(*band)[:, None, None] - inertia
            forces, motion = -held[:, hull], np.zeros_like(held[:, hull])
            forces[..., hull] = np.eye(self._count)
            motion[:, free] = np.linalg.solve(dry + held[:, free, free], forces[:, free])
            responses = np.concatenate([motion, held[:, water, hull] @ motion], axis=1)
            responses[:, water, water] += held[:, water, water]
            for nu, shape, residue in self._poles(band, responses, self._arms * self._length):
                # A residue is the shape times itself over the mode's energy, so its trace gives shares.
                share = min(abs(np.trace(stiffness @ residue[free, free])) / nu**2, 1.0)
                kind = self._water_kind(share + abs(np.trace(residue[water, water])))
                if share > 0.5:
                    kind = _leading_mode(stiffness, shape[free])
                modes.append(Mode(nu, shape[hull], nu * shape[water], float(share), kind))
        return modes

    def _water_kind(self, outside_the_gaps: float) -> str:
        in_gaps = len(self._engine.problem.panels.gaps) and 1 - outside_the_gaps > _IN_THE_GAPS
        return "gap" if in_gaps else "sloshing"

    def _response(self, nu: Complexes) -> Complexes:
        """The transfer matrix with the hull held; shape (ν, hull's modes and then the basin's, port)."""
        engine, count = self._engine, self._count
        if not engine.reduction.surface.has_gaps and nu.imag.min() < 0:
            upper = self._response(nu[: len(nu) // 2])  # real equations mirror the circle's upper half
            return np.concatenate([upper, upper[::-1].conj()])
        responses = np.zeros((len(nu), count + len(engine.resonant_modes), len(self._ports)), dtype=complex)
        row = column = count
        for index, waves in enumerate(engine.reduction.classes):
            forced = len(waves.resonant[waves.resonant.nu <= self._highest_forced])
            integrals, shares = engine.close_loop(index, nu, forced)
            rows = np.r_[:count, row : row + len(waves.resonant)][:, None]
            causes = np.r_[:count, shares.shape[2] - forced : shares.shape[2]]
            both = np.concatenate([integrals[:, :count], shares], axis=1)
            responses[:, rows, np.r_[:count, column : column + forced]] += both[..., causes]
            row, column = row + len(waves.resonant), column + forced
        return responses

    def _poles(
        self, band: tuple[float, float], responses: Complexes, of_hull: Floats
    ) -> Iterator[tuple[float, Floats, Complexes]]:
        """Each pole in the band, rising, with its real shape and its residue between the ports."""
        circle = _circle(*band)
        center, scales = circle.mean(), np.concatenate([of_hull, np.ones(len(self._ports) - self._count)])
        first, second = (
            np.tensordot((circle - center) ** n / len(circle), responses, 1) * scales for n in (1, 2)
        )
        left, sizes, right = np.linalg.svd(scales[:, None] * first[self._ports])
        rank = np.count_nonzero(sizes > 1e-8)
        inverse = right[:rank].conj().T / sizes[:rank]
        offsets, vectors = np.linalg.eig(left[:, :rank].conj().T * scales @ second[self._ports] @ inverse)
        shapes = first @ inverse @ vectors
        duals = np.linalg.solve(vectors, sizes[:rank, None] * right[:rank])
        for index in np.argsort(offsets.real):
            nu, shape = center + offsets[index], shapes[:, index]
            residue = np.outer(shape[self._ports], duals[index] / scales)
            is_felt = np.abs(scales[:, None] * residue * scales).max() > 1e-6
            is_in_band = max(band[0], 1e-5 * band[1]) < nu.real <= band[1]
            if is_felt and is_in_band and abs(nu.imag) < 0.3 * nu.real:
                largest = shape[self._ports][np.abs(shape[self._ports] * scales).argmax()]
                yield float(nu.real), (shape / largest).real, residue


def _circle(low: float, high: float) -> Complexes:
    return np.asarray((low + high) / 2 + 0.6 * (high - low) * _TURNS)


def _leading_mode(stiffness: Floats, motion: Floats) -> str:
    """Heave, roll or pitch, by potential energy about the centre of flotation."""
    energies = stiffness.diagonal() * motion**2
    if (heave := stiffness[HEAVE, HEAVE]) > 0:
        energies[HEAVE] = (stiffness[HEAVE] @ motion) ** 2 / heave
        energies[TILTS] -= (stiffness[HEAVE, TILTS] * motion[TILTS]) ** 2 / heave
    return DOFS[RESTORED][energies[RESTORED].argmax()].lower()
