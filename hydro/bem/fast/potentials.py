"""The solution on the panels at one frequency, and the forces that follow from it."""

from dataclasses import dataclass

import numpy as np

from hydro.bem.fast.surface import Boundary
from hydro.bem.problem import Solution
from hydro.core.arrays import Inexact


@dataclass(frozen=True, eq=False)
class Potentials:
    """Classes of shape (class, panel, cause). The causes are the modes at unit speed, and then the headings.

    A heading's potentials are pressures (Pa) per unit amplitude.

    level: what multiplies G in place of ∂G/∂n, on the lid and the gaps.
    incident: the undisturbed pressure, for the headings alone. It is 0 on plates.
    sources, values: σ and φ. On a plate φ is the jump of the potential.
    offsets: a constant that each cause adds to φ everywhere, as the mean level of a basin does.
    """

    omega: float
    level: Inexact
    incident: Inexact
    sources: Inexact
    values: Inexact
    offsets: Inexact

    @property
    def mode_count(self) -> int:
        return int(self.values.shape[-1] - self.incident.shape[-1])

    def solution(self, surface: Boundary, density: float) -> Solution:
        values = self.values.copy()
        values[0, ~surface.on_plates] += self.offsets
        normals, scattering = np.split(self.sources, [self.mode_count], axis=-1)
        radiated, scattered = np.split(values, [self.mode_count], axis=-1)
        forces = (
            density * surface.integral(normals, radiated),
            surface.integral(self.incident, normals),
            surface.integral(scattered, normals),
            surface.integral(scattering, radiated),
        )
        radiation, froude_krylov, diffraction, haskind = (np.asarray(-part, dtype=complex) for part in forces)
        return Solution(self.omega, radiation, froude_krylov, diffraction, haskind)

    def strengths(self, surface: Boundary, weights: Inexact) -> Inexact:
        """What multiplies G and what multiplies ∂G/∂n in Green's identity, shape (2, image, panel, flow).

        weights: how much of each cause the flows hold, shape (cause, flow).
        """
        single, double = (np.asarray(part @ weights, dtype=complex) for part in (-self.sources, self.values))
        single[:, surface.level] += self.level[:, None] * double[:, surface.level]
        double[:, surface.level] = 0
        single[:, surface.on_plates] = 0
        return np.array([surface.whole(single), surface.whole(double)])
