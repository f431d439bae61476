"""Whole flows at many frequencies, from few. One rational function serves all the values of all the flows."""

from collections.abc import Callable

import numpy as np

from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.rational import Rational, fit

_FIRST, _ADDED = 8, 2  # frequencies; an even number suits two cores
_AGREEMENTS = 2  # rounds in a row that the fit must foretell, lest a narrow resonance be stepped over
_SKETCH = 60  # values of each flow, to which the function is fitted
_MARGIN = 5  # the fit is so many times closer than the accuracy
_WEAK = 0.02  # of the strongest flow; a weaker one is judged against this

Flows = Callable[[Floats], Complexes]  # from frequencies to values (frequency, flow, value)


def interpolated(evaluate: Flows, omega: Floats, accuracy: float) -> Flows:
    """A cheaper `evaluate`, for any of the rising frequencies `omega`. It evaluates no other ones.

    accuracy: a share of each flow's root mean square. The flows must have values of like size.
    """
    if len(omega) <= _FIRST + _ADDED * _AGREEMENTS:
        known = evaluate(omega)
        return lambda frequencies: known[np.searchsorted(omega, frequencies)]
    spread = np.interp(-np.cos(np.linspace(0, np.pi, _FIRST)), [-1, 1], omega[[0, -1]])
    added = np.unique(np.abs(omega - spread[:, None]).argmin(axis=1))
    samples = dict(zip(omega[added], evaluate(omega[added]), strict=True))
    is_known = np.isin(omega, omega[added])
    count = samples[omega[0]].shape[1]
    columns = np.random.default_rng(0).choice(count, min(_SKETCH, count), replace=False)
    rational, agreements = None, 0
    while agreements < _AGREEMENTS and not is_known.all():
        sketch = np.array([samples[frequency][:, columns] for frequency in omega[is_known]])
        allowed = accuracy / _MARGIN * _sizes(sketch)
        rational = fit(omega[is_known], sketch, allowed, rational.nodes if rational else omega[[0, -1]])
        added = _most_uncertain(rational, omega, is_known)
        values = evaluate(omega[added])
        samples |= dict(zip(omega[added], values, strict=True))
        is_known[added] = True
        sketched = values[..., columns]
        misses = _root_mean_square(rational(omega[added]) - sketched) / _sizes(sketched)
        agreements = agreements + 1 if misses.max() <= accuracy else 0
    assert rational is not None
    whole = Rational(rational.nodes, np.array([samples[node] for node in rational.nodes]), rational.weights)

    def flows_at(frequencies: Floats) -> Complexes:
        values = whole(frequencies)
        for index in np.flatnonzero(np.isin(frequencies, omega[is_known])):
            values[index] = samples[frequencies[index]]
        return values

    return flows_at


def _root_mean_square(values: Complexes) -> Floats:
    return np.asarray(np.sqrt((np.abs(values) ** 2).mean(axis=-1, keepdims=True)))


def _sizes(values: Complexes) -> Floats:
    sizes = _root_mean_square(values)
    return np.asarray(np.maximum(sizes, _WEAK * sizes.max(axis=1, keepdims=True)))


def _most_uncertain(rational: Rational, omega: Floats, is_known: Booleans) -> Integers:
    """The places of the frequencies to evaluate next: near a pole, or far from the known ones."""
    unknown = np.flatnonzero(~is_known)
    offsets = np.abs(omega[unknown, None] - rational.nodes).min(axis=1)
    error = 1 / np.abs(rational.denominator(omega[unknown]) * offsets)
    distance = np.abs(omega[unknown, None] - omega[is_known]).min(axis=1)
    chosen = []
    for _ in range(min(_ADDED, len(unknown))):
        chosen.append(unknown[np.argmax(error * distance)])
        apart = np.abs(omega[unknown] - omega[chosen[-1]])
        error, distance = error * apart, np.minimum(distance, apart)
    return np.array(chosen)
