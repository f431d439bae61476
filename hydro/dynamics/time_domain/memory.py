"""The water's memory in a step of time: ż = a·z + b·u, with the force c·z.

The inputs u are the speeds and a sump's tilt. Over a time T in which u = u₀ + u₁·s + u₂·s², with s = t/T,

    z(T) = exp(aT)·z(0) + T·[φ₁(aT)·b·u₀ + φ₂(aT)·b·u₁ + 2·φ₃(aT)·b·u₂],   φₙ(x) = Σ xᵏ / (k + n)!

That is exact, so states that decay fast need no short steps. Each stage of a Runge-Kutta step puts the
parabola through its own speeds, which keeps the method's fourth order.
"""

import cmath
from typing import NamedTuple

import numpy as np

from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.core.arrays import Floats
from hydro.core.compiled import inner, inner_loop
from hydro.dynamics.time_domain.pressure import Indices

_POWERS = 3  # of s
_SERIES_TERMS = 16  # reach the round-off for |x| < 1


class Memory(NamedTuple):
    """The arrays of one run.

    model: rows with a number for each state. They are those that are named below, then c, and then bᵀ.
    partners: the other state of each one's 2×2 block of `a`, or else itself.
    spans: for each row of c and then of bᵀ, the first state that counts and the one after the last.
    weights: for the length of the step. The rows are c·exp(aT) at half of it, and then the z(T) of each input
        at its end, for one power of s after another.
    gains: the force of each input and power at half of the step, shape (mode, power·input).
    inputs: at each of the four stages.
    forces: c·z at the last stage.
    """

    model: Floats
    partners: Indices
    spans: Indices
    weights: Floats
    gains: Floats
    inputs: Floats
    forces: Floats


# z and a copy of it. Then a and exp(aT), each as its diagonal and its entry for a state's partner.
STATES, _BEFORE, _DECAY, _TURNING, _KEPT, _PASSED, _OUTPUTS = range(7)


def memory_for(radiation: RadiationModel) -> Memory:
    """At rest, and without a tilt. `started` makes a copy for a run."""
    size, count = radiation.b.shape
    states = np.arange(size)
    firsts = np.flatnonzero(radiation.a.diagonal(1))
    partners = states.copy()
    partners[firsts], partners[firsts + 1] = firsts + 1, firsts
    model = np.vstack([np.zeros((_OUTPUTS, size)), radiation.c, radiation.b.T, np.zeros(size)])
    model[_DECAY], model[_TURNING] = (
        radiation.a.diagonal(),
        radiation.a[states, partners] * (partners != states),
    )
    # Symmetry leaves only round-off in most entries.
    c, b = np.abs(radiation.c), np.abs(radiation.b.T)
    counts = np.vstack([c > 1e-12 * c.max(axis=1, keepdims=True, initial=0), b > 1e-12 * b.max(axis=0)])
    counts |= counts[:, partners]
    spans = np.zeros((2 * count + 1, 2), np.uint32)
    spans[:-1, 1] = (counts * (states + 1)).max(axis=1, initial=0)
    spans[:-1, 0] = np.where(counts, states, size).min(axis=1, initial=size)
    unset = np.zeros((0, 0))
    return Memory(model, partners.astype(np.uint32), spans, unset, unset, unset, np.zeros(count))


def started(memory: Memory, states: Floats, tilt_input: Floats | float) -> Memory:
    model = memory.model.copy()
    spans = memory.spans.copy()
    count = len(memory.forces)
    model[STATES], model[-1] = states, tilt_input
    spans[-1, 1] = len(states) if model[-1].any() else 0
    columns = _POWERS * (count + 1)
    weights, gains = np.zeros((count + columns, len(states))), np.zeros((count, columns))
    forces = model[_OUTPUTS : _OUTPUTS + count] @ model[STATES]
    return Memory(model, memory.partners, spans, weights, gains, np.zeros((4, count + 1)), forces)


def fastest_ringing(radiation: RadiationModel) -> float:
    """The highest frequency (rad/s) at which a state swings for longer than it takes to decay."""
    turning = np.abs(radiation.a.diagonal(1))
    return float(turning[turning > -2 * radiation.a.diagonal()[:-1]].max(initial=0))


@inner
def set_step(memory: Memory, step: float) -> None:
    model, weights, count = memory.model, memory.weights, len(memory.forces)
    _weigh(memory, step / 2)
    for mode in range(count):
        c = model[_OUTPUTS + mode]
        for i in range(len(c)):
            other = memory.partners[i]
            weights[mode, i] = c[i] * model[_KEPT, i] + c[other] * model[_PASSED, other]
        for column in range(memory.gains.shape[1]):
            memory.gains[mode, column] = _dot(c, weights[count + column], memory.spans, mode)
    _weigh(memory, step)


@inner
def _weigh(memory: Memory, time: float) -> None:
    """Find exp(aT), and the z(T) of each input. A function of a 2×2 block is that of its pole."""
    model, count = memory.model, len(memory.forces)
    pole, functions = 0j, _phis(0j)
    for i in range(model.shape[1]):
        own = complex(model[_DECAY, i], abs(model[_TURNING, i]))
        if own != pole:
            pole, functions = own, _phis(own * time)
        sign, other = -1.0 if model[_TURNING, i] < 0 else 1.0, memory.partners[i]
        model[_KEPT, i], model[_PASSED, i] = functions[0].real, sign * functions[0].imag
        for power in range(_POWERS):
            factor = max(power, 1) * time * functions[power + 1]
            for column in range(count + 1):
                row = _OUTPUTS + count + column
                weight = factor.real * model[row, i] + sign * factor.imag * model[row, other]
                memory.weights[count + power * (count + 1) + column, i] = weight


@inner
def _phis(x: complex) -> tuple[complex, complex, complex, complex]:
    """exp(x), φ₁, φ₂ and φ₃."""
    if abs(x) >= 1:
        first = (cmath.exp(x) - 1) / x
        second = (first - 1) / x
        return cmath.exp(x), first, second, (second - 0.5) / x
    third = 1 + 0j
    for term in range(_SERIES_TERMS + 3, 3, -1):
        third = 1 + x * third * (1 / term)
    second = 0.5 + x * third / 6
    first = 1 + x * second
    return 1 + x * first, first, second, third / 6


@inner_loop
def follow_stage(memory: Memory, stage: int) -> None:
    """Find the `forces` from the `inputs` up to that stage. The last stage also takes z to the step's end."""
    model, spans, weights, gains = memory.model, memory.spans, memory.weights, memory.gains
    inputs, forces, z = memory.inputs, memory.forces, memory.model[STATES]
    count, width = len(forces), len(forces) + 1
    if stage == 1:
        for mode in range(count):
            total = _dot(weights[mode], z, spans, mode)
            for j in range(width):
                total += gains[mode, j] * inputs[0, j] + gains[mode, width + j] * (
                    inputs[1, j] - inputs[0, j]
                )
            forces[mode] = total
    elif stage == 2:
        for mode in range(count):
            for j in range(width):
                forces[mode] += gains[mode, 2 * width + j] * (inputs[2, j] - inputs[1, j])
    elif stage == 3:
        for i in range(len(z)):
            model[_BEFORE, i] = z[memory.partners[i]]
        for i in range(len(z)):
            z[i] = model[_KEPT, i] * z[i] + model[_PASSED, i] * model[_BEFORE, i]
        for j in range(width):
            start, middle, end = inputs[0, j], (inputs[1, j] + inputs[2, j]) / 2, inputs[3, j]
            slope, bend = 4 * middle - 3 * start - end, 2 * (start - 2 * middle + end)
            first = weights[count + j]
            second = weights[count + width + j]
            third = weights[count + 2 * width + j]
            for i in range(np.uint64(spans[count + j, 0]), np.uint64(spans[count + j, 1])):
                z[i] += start * first[i] + slope * second[i] + bend * third[i]
        for mode in range(count):
            forces[mode] = _dot(model[_OUTPUTS + mode], z, spans, mode)


@inner_loop
def _dot(a: Floats, b: Floats, spans: Indices, mode: int) -> float:
    total = 0.0
    for i in range(np.uint64(spans[mode, 0]), np.uint64(spans[mode, 1])):
        total += a[i] * b[i]
    return total
