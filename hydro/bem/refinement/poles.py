"""Sharp resonances as poles in the complex frequency, followed from mesh to mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from hydro.bem.blocks import Values
from hydro.core.arrays import Floats
from hydro.core.rational import Rational

REACH = 0.08  # of its frequency: how far a pole counts as near, and the width of the broadest
_NARROW = 0.02  # ratio of critical damping
_FAINT = 0.005  # of the added mass's peak
_ALIKE = 0.8  # least cosine between the residues of one pole on two meshes


@dataclass(frozen=True, eq=False)
class Pole:
    """The term residue/(ω - location) of the values. A resonance that decays has Im(location) < 0."""

    location: complex
    residue: Values

    def heights(self, mass_peaks: Floats) -> Floats:
        """How high it stands in each mode's added mass, in units of that curve's peak elsewhere."""
        return np.abs((self.residue.radiation / self.location.imag / mass_peaks).diagonal())

    @property
    def is_narrow(self) -> bool:
        """A broader pole moves by little of its width, and cannot be told from its neighbours."""
        return abs(self.location.imag) < _NARROW * self.location.real

    def is_near(self, omega: Floats) -> bool:
        """Whether it bears on the range of `omega`."""
        return bool(omega[0] * (1 - REACH) < self.location.real < omega[-1] * (1 + REACH))


def sharp_poles(rational: Rational, omega: Floats, mass_peaks: Floats) -> list[Pole]:
    """The poles that make a visible, narrow peak in or near the range of `omega`."""
    locations = rational.poles()
    locations = locations[np.abs(locations.imag) < REACH * locations.real]
    poles = map(Pole, locations.tolist(), map(Values.unflattened, rational.residues(locations)))
    return [pole for pole in poles if pole.is_near(omega) and pole.heights(mass_peaks).max() > _FAINT]


def tracks(poles_by_mesh: Sequence[Sequence[Pole]], mass_peaks: Floats) -> list[list[Pole]]:
    """Each pole that all the meshes have, as its list from coarse to fine."""
    if not all(poles_by_mesh):
        return []
    followed = [[pole] for pole in poles_by_mesh[0]]
    for poles in poles_by_mesh[1:]:
        costs = np.array(
            [[_dissimilarity(track[-1], pole, mass_peaks) for pole in poles] for track in followed]
        )
        # Whole numbers, since the matching can cycle on round-off. Loading scipy.optimize would take longer.
        weights = np.round(1 + 1e6 * np.minimum(costs, 1)).reshape(len(followed), len(poles))
        pairs = zip(*min_weight_full_bipartite_matching(csr_array(weights)), strict=True)
        followed = [[*followed[i], poles[j]] for i, j in pairs if costs[i, j] < 1]
    return followed


def _dissimilarity(first: Pole, second: Pole, mass_peaks: Floats) -> float:
    """Under 1 if the two can be one resonance: near each other, and acting alike on the hull's modes."""
    units = np.sqrt(np.outer(mass_peaks.diagonal(), mass_peaks.diagonal()))
    a, b = first.residue.radiation / units, second.residue.radiation / units
    cosine = abs(np.vdot(a, b)) / (np.linalg.norm(a) * np.linalg.norm(b))
    shift = abs(first.location - second.location) / (REACH * abs(first.location))
    return float(np.hypot(shift, (1 - cosine) / (1 - _ALIKE)))
