"""The reduced matrices as rational functions of ν = ω²/g, from solves at a few real values."""

import numpy as np

from hydro.bem.sump.reduction import Reduction
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.errors import ConvergenceError
from hydro.core.rational import Rational, fit
from hydro.core.threads import ThreadPool

# Shares of the top ν. The first is a node of every fit: the mean level's term divides errors there by ν.
_FIRST_SOLVES = (1e-14, 1.0, 0.5, 0.15, 0.85)
_MOST_SOLVES = 80
_PROBES = 6
_NOISE = 1e-8  # the fits use all that the solves tell, since they must hold off the real axis too


def interpolate(
    reduction: Reduction, top: float, wanted: Inexact, accuracy: float, workers: ThreadPool
) -> list[Rational]:
    """Each class's function. Solves are added until two fits agree at all `wanted` ν.

    The fits see only a few random sums of each matrix's entries, which have the same poles.
    """
    probes = _probes(reduction, top)
    solved = [top * share for share in _FIRST_SOLVES]
    matrices = [reduction.at(nu, workers) for nu in solved]
    sums = [[probe.T @ matrix @ probe for probe, matrix in zip(probes, row, strict=True)] for row in matrices]
    fits = _fits(solved[:-1], sums[:-1])
    while True:
        previous, fits = fits, _fits(solved, sums)
        pairs = zip(fits, previous, strict=True)
        change = np.max([_difference(new(wanted), old(wanted)) for new, old in pairs], axis=0)
        if change.max() <= accuracy:
            break
        if len(solved) == _MOST_SOLVES:
            raise ConvergenceError(
                f"The sump's equations did not converge in {_MOST_SOLVES} solves. Lower the highest "
                "frequency in waves.omega, lower sump.damping, or raise solver.tolerance."
            )
        solved.append(_next_to_solve(complex(wanted[change.argmax()]), solved))
        matrices.append(reduction.at(solved[-1], workers))
        sums.append([probe.T @ matrix @ probe for probe, matrix in zip(probes, matrices[-1], strict=True)])
    functions = []
    for index, fitted in enumerate(fits):
        at_nodes: Complexes = np.array([matrices[solved.index(nu)][index] for nu in fitted.nodes])
        functions.append(Rational(fitted.nodes, at_nodes, fitted.weights))
    return functions


def _probes(reduction: Reduction, top: float) -> list[Floats]:
    """Random columns, scaled so that every source and every wave counts about as 1."""
    surface, sources = reduction.surface, np.abs(reduction.sources(top))
    length = min(surface.draft, 1 / top)
    squares = surface.integral(sources, sources).diagonal().real / surface.copies
    least = 1e-4 * squares[np.flatnonzero(reduction.modes.is_translation)].max()
    of_sources = 1 / np.sqrt(length * np.maximum(squares, least))
    random = np.random.default_rng(0)
    probes = []
    for waves in reduction.classes:
        of_waves = np.full(waves.patterns.shape[1], np.sqrt(4 * np.pi * surface.copies / top))
        scales = np.concatenate([of_sources, of_waves])
        probes.append(scales[:, None] * random.standard_normal((len(scales), _PROBES)))
    return probes


def _fits(solved: list[float], sums: list[list[Inexact]]) -> list[Rational]:
    samples = np.array(sums).swapaxes(0, 1)
    return [
        fit(np.array(solved), values, np.full(values.shape[1:], _NOISE), solved[:1]) for values in samples
    ]


def _difference(new: Inexact, old: Inexact) -> Floats:
    """Near a pole only its place matters, and an error in that grows as the height squared."""
    size, change = (np.sqrt(np.mean(np.abs(part) ** 2, axis=(1, 2))) for part in (new, new - old))
    typical = max(float(np.median(size)), 1.0)
    return np.asarray(change / typical / np.maximum(size / typical, 1) ** 2)


def _next_to_solve(worst: complex, solved: list[float]) -> float:
    """The middle of the interval between solved ν that looks widest from the worst place."""
    ends = np.sort(solved)
    middles, widths = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
    return float(middles[np.argmax(widths / (np.abs(middles - worst) + widths))])
