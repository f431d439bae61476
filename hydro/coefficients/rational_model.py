"""The solver's rational functions of frequency, as variables of the dataset.

They give the coefficients between the dataset's frequencies. The model is a list of pieces, because finer
meshes solve only a part of the range. Each piece is stored as its nodes, its weights and its values at the
nodes. Those values follow a new reference point, or a choice of modes or headings, as the table's do.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from hydro.core.arrays import Complexes, Floats
from hydro.core.rational import Rational

_NODE_VARIABLES = ("rational_piece", "rational_omega", "rational_weight", "rational_from", "rational_to")


@dataclass(frozen=True, eq=False)
class Piece:
    """A rational function that holds from `low` to `high` (rad/s). Where pieces overlap, the last counts."""

    function: Rational
    low: float
    high: float

    def within(self, low: float, high: float) -> "Piece":
        return Piece(self.function, max(self.low, low), min(self.high, high))

    def mapped(self, linear: Callable[[NDArray[Any]], NDArray[Any]]) -> "Piece":
        """With a linear function of its values, whose first axis is the frequency."""
        return replace(self, function=replace(self.function, values=linear(self.function.values)))


def piece_of_each_step(model: Sequence[Piece], omega: Floats) -> NDArray[np.int_]:
    """The number of the piece that holds from each frequency to the next, or -1 where none does."""
    numbers = np.full(len(omega) - 1, -1)
    for number, piece in enumerate(model):
        numbers[(omega[:-1] >= piece.low) & (omega[1:] <= piece.high)] = number
    return numbers


def model_variables(
    model: Sequence[Piece], omega: Floats, split: Callable[[Floats, Complexes], tuple[Complexes, Complexes]]
) -> dict[str, Any]:
    """Of the pieces that some step of `omega` needs.

    split: turns the values at the nodes into A + iB/ω and the excitation, as the table has them.
    """
    used = np.unique(piece_of_each_step(model, omega))
    pieces = [model[number] for number in used[used >= 0]]
    if not pieces:
        return {}
    counts = [len(piece.function.nodes) for piece in pieces]
    nodes = np.concatenate([piece.function.nodes for piece in pieces])
    radiation, excitation = split(nodes, np.concatenate([piece.function.values for piece in pieces]))
    return {
        "rational_piece": np.repeat(np.arange(len(pieces)), counts),
        "rational_from": np.repeat([piece.low for piece in pieces], counts),
        "rational_to": np.repeat([piece.high for piece in pieces], counts),
        "rational_omega": nodes,
        "rational_weight": np.concatenate([piece.function.weights for piece in pieces]),
        "rational_radiation": radiation,
        "rational_excitation_force": excitation,
    }


def stored_pieces(
    coefficients: xr.Dataset, name: str, factor: Callable[[Floats], NDArray[Any]] | None = None
) -> list[Piece]:
    """Those of the variable `name`. Imports and the datasets of earlier releases have none.

    factor: a slowly varying function of the frequency, by which the values are multiplied.
    """
    if any(needed not in coefficients for needed in (name, *_NODE_VARIABLES)):
        return []
    numbers, nodes, weights, lows, highs = (coefficients[key].values for key in _NODE_VARIABLES)
    values = coefficients[name].values
    if factor is not None:
        values = values * factor(nodes)
    pieces = []
    for number in np.unique(numbers):
        own = np.flatnonzero(numbers == number)
        function = Rational(nodes[own], values[own], weights[own])
        pieces.append(Piece(function, float(lows[own[0]]), float(highs[own[0]])))
    return pieces
