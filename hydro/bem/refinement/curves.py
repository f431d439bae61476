"""One mesh's values at the wanted frequencies, by the cheapest route that is accurate enough."""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from hydro.bem.blocks import Values
from hydro.bem.refinement.poles import Pole, sharp_poles
from hydro.bem.refinement.sampling import Interpolant, Sampler, is_short
from hydro.bem.refinement.sequence import MeshSequence
from hydro.coefficients.rational_model import Piece
from hydro.core.arrays import Booleans, Floats
from hydro.core.progress import task

_FEW = 12  # frequencies; up to so many, solving each costs no more than a first interpolant
_FEW_CORRECTIONS, _FEW_SHORT_CORRECTIONS = 8, 4  # the same for a correction, over any range and a short one
_USUAL_SAMPLES = 16
_RESONANT_WAVE = 3.0  # times the motion that makes it; without a resonance it is about 2 at most
_MOST_SAMPLES = 240
_MARGIN = 0.04  # of the frequency: sampled beyond the range, since a pole there may move into it
_ACCURACY = 0.2  # of the tolerance


@dataclass(frozen=True, eq=False)
class MeshCurves:
    """One mesh's values.

    interpolation_errors: as deviations.
    poles: the sharp ones near the frequencies, where they are known.
    piece: one rational function of all the values. It is a coarser mesh's, if the two differ only smoothly.
    is_jagged: there were too many resonances to interpolate, as in a moonpool in short waves.
    """

    resolution: int
    values: Values
    interpolation_errors: list[Values] = field(default_factory=list)
    poles: list[Pole] = field(default_factory=list)
    interpolant: Interpolant | None = None
    piece: Piece | None = None
    is_jagged: bool = False

    @property
    def interior_poles(self) -> list[Pole]:
        """The poles among the solved frequencies. The place of one well beyond them is a guess."""
        if self.interpolant is None:
            return []
        low, high = self.interpolant.points.min(), self.interpolant.points.max()
        low, high = low * (1 - _MARGIN / 2), high * (1 + _MARGIN / 2)
        return [pole for pole in self.poles if low < pole.location.real < high]

    def subset(self, kept: Booleans) -> "MeshCurves":
        errors = [error[kept] for error in self.interpolation_errors]
        return replace(self, values=self.values[kept], interpolation_errors=errors)


def solve_curves(
    sequence: MeshSequence,
    resolution: int,
    omega: Floats,
    coarser: MeshCurves | None,
    *,
    wants_poles: bool = True,
) -> MeshCurves:
    """Solve one mesh, guided by the `coarser` one if there is one.

    wants_poles: whether the resonances are worth more solves.
    """
    panels = sequence.panels(resolution)
    solves = _first_solves(sequence, omega) if coarser is None else expected_solves(coarser, omega)
    seconds = sequence.seconds(resolution, sequence.method.fixed_solves or solves)
    span = f"{omega[0]:.3g} to {omega[-1]:.3g}" if len(omega) > 1 else f"{omega[0]:.3g}"
    words = f"{panels.count:6,} {panels.counted}, {span} rad/s"
    with task(words, solves, seconds=seconds) as advance:
        evaluate = partial(sequence.values, resolution, advance=advance)
        accuracy = _ACCURACY * float(np.clip(sequence.setup.solver.tolerance, 0, 0.05))
        most = int(np.clip(2 * len(omega), _MOST_SAMPLES // 4, _MOST_SAMPLES))
        sampled = _span(omega, has_gaps=panels.has_gaps)
        sampler = Sampler(evaluate, sampled, sequence.own_scales, accuracy, most)
        is_few = coarser is not None and not wants_poles and len(omega) <= expected_solves(coarser, omega)
        if sequence.solves_each or is_few:
            curves = None
        elif coarser is None:
            curves = _explored(sampler, sequence, resolution, omega)
        elif sequence.is_costly(resolution) and _has_only_broad_poles(coarser, omega, sampler.span):
            curves = _corrected_at_poles(sampler, resolution, omega, coarser)
        else:
            curves = _followed(sampler, resolution, omega, coarser)
        return curves or MeshCurves(resolution, evaluate(omega))


def expected_solves(coarser: MeshCurves, omega: Floats) -> int:
    """About how many frequencies the next mesh would have to solve."""
    if coarser.interpolant is None:
        return len(omega)
    if not _resonates(coarser, omega):
        return min(len(omega), _FEW_CORRECTIONS)
    samples = coarser.interpolant.points
    return max(_FEW, 4 + int(np.sum((samples >= omega[0]) & (samples <= omega[-1]))))


def _first_solves(sequence: MeshSequence, omega: Floats) -> int:
    """About how many frequencies the first mesh has to solve."""
    if len(omega) == 1 or (len(omega) <= _FEW and not sequence.has_gaps) or sequence.solves_each:
        return len(omega)
    return 2 * _USUAL_SAMPLES if sequence.has_gaps else _USUAL_SAMPLES


def _explored(sampler: Sampler, sequence: MeshSequence, resolution: int, omega: Floats) -> MeshCurves | None:
    """The curves of the first mesh; None if it is as cheap to solve every frequency."""
    if len(omega) > _FEW:
        explored = _with_poles(sampler, sampler.explore(), resolution, omega)
        return explored or MeshCurves(resolution, sampler.evaluate(omega), is_jagged=True)
    if not sequence.has_gaps:
        return None
    # The resonances between even a few frequencies are worth knowing, and so is one that a single one is on.
    solved = MeshCurves(resolution, sampler.evaluate(omega))
    if len(omega) == 1 and sequence.highest_wave < _RESONANT_WAVE:
        return solved
    explored = _with_poles(sampler, sampler.explore(), resolution, omega)
    return explored if explored and explored.poles else solved


def _followed(sampler: Sampler, resolution: int, omega: Floats, coarser: MeshCurves) -> MeshCurves | None:
    """The curves of a further mesh; None if it is as cheap to solve every frequency."""
    if coarser.interpolant is None:
        return MeshCurves(resolution, sampler.evaluate(omega), is_jagged=coarser.is_jagged)
    if _resonates(coarser, omega) and sampler.span[0] < sampler.span[1]:
        return _with_poles(sampler, sampler.follow(coarser.interpolant), resolution, omega)
    few = _FEW_SHORT_CORRECTIONS if is_short(omega[0], omega[-1]) else _FEW_CORRECTIONS
    if len(omega) <= few:
        return None
    corrected = replace(sampler, span=(omega[0], omega[-1])).correct(coarser.interpolant)
    if corrected is None:
        return None
    errors = corrected.interpolation_errors(omega)
    return MeshCurves(resolution, corrected(omega), errors, [], corrected, coarser.piece)


def _corrected_at_poles(
    sampler: Sampler, resolution: int, omega: Floats, coarser: MeshCurves
) -> MeshCurves | None:
    """A broad pole moves by little of its width, so the change between two meshes takes few solves."""
    places = np.array([pole.location.real for pole in coarser.poles])
    corrected = coarser.interpolant and sampler.correct_at_poles(coarser.interpolant, places)
    if corrected is None:
        return None
    # One function for the sum has the new poles, and takes no further solve.
    whole = _with_poles(sampler, replace(sampler, evaluate=corrected).explore(), resolution, omega)
    errors = corrected.interpolation_errors(omega)
    if whole is None:
        return MeshCurves(resolution, corrected(omega), errors, [], corrected, coarser.piece)
    return MeshCurves(resolution, corrected(omega), errors, whole.poles, corrected, whole.piece)


def _has_only_broad_poles(curves: MeshCurves, omega: Floats, span: tuple[float, float]) -> bool:
    low, high = span[0] * (1 - _MARGIN / 2), span[1] * (1 + _MARGIN / 2)
    has_narrow = any(pole.is_narrow and low < pole.location.real < high for pole in curves.poles)
    return len(omega) > _FEW and _resonates(curves, omega) and not has_narrow


def _with_poles(
    sampler: Sampler, interpolant: Interpolant | None, resolution: int, omega: Floats
) -> MeshCurves | None:
    if interpolant is None:
        return None
    poles = sharp_poles(interpolant.rational, omega, interpolant.peaks(sampler.scales).added_mass)
    piece = Piece(interpolant.rational, *sampler.span)
    return MeshCurves(
        resolution, interpolant(omega), interpolant.interpolation_errors(omega), poles, interpolant, piece
    )


def _resonates(curves: MeshCurves, omega: Floats) -> bool:
    return any(pole.is_near(omega) for pole in curves.poles)


def _span(omega: Floats, *, has_gaps: bool) -> tuple[float, float]:
    """The range to sample. With gaps it has a margin, since a pole there may move into the range."""
    low, high = omega[0], omega[-1]
    if not has_gaps:
        return low, high
    if 2 * low > high:  # long waves meet no resonance, and need their lowest frequency solved
        low *= 1 - _MARGIN
    return low, high * (1 + _MARGIN)
