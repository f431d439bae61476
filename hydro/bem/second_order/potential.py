"""The force of the second-order potential, without solving for it (Molin 1979, Lighthill 1979).

Let χ be the potential that a mode radiates at the frequency ω = ω_a + ω_b, and let n point into the water.
With the second-order incident wave φ_I, Green's identity gives the force

    F = -iωρ·[∫(φ_I·∂χ/∂n - χ·∂φ_I/∂n) dS + ∫χ·b dS - (1/g)·∫χ·q dS].

The first two integrals are over the hull, where b is the normal velocity that its motion adds. The third is
over the water's surface. There q is the forcing of the second-order potential, less that of the incident
waves alone. The theorems of Stokes and Gauss take the second derivatives out of b and q, and leave these:

    ∫χ·b = ∫[χ·(α×n)·(V + iω·α×r/2) - (X·u)·∂χ/∂n] dS - ∮χ·(u×X)·dl - X·M(u, ∇χ)
    ∫χ·q = (i/2)·∫[χ·(ω·∇φ_a·∇φ_b/2 + C·φ_a·φ_b) - w·∇χ] dS - (i/2)·∮χ·w·N dl

Here V is the hull's velocity, M is the flux of `field/control.py`, and the products in b are taken as in
`field/near.py`. In q the gradients are level, and N is the level normal of the waterline. With ν = ω²/g,

    w = (ω_b·φ_b·∇φ_a + ω_a·φ_a·∇φ_b)/2,    C = ω·ν_a·ν_b + (ω_b·ν_a² + ω_a·ν_b²)/2.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydro.bem.fast.waves import travelling_waves
from hydro.bem.field.control import ControlSurface, Gradients, add_stress, incident_waves
from hydro.bem.field.flow import Flow
from hydro.bem.field.near import HullFlow, along_surface, with_moments
from hydro.bem.field.probe import on_surface
from hydro.bem.second_order.outer import OuterField, outer_integral
from hydro.core.arrays import Complexes, Floats
from hydro.core.compiled import compiled
from hydro.core.rigid_body import DOFS

# A vector α times this gives α×x, α×y and α×z. NumPy's cross product is slow for so few.
_CROSS = np.cross(np.eye(3)[:, None], np.eye(3)).reshape(3, -1)


class Wave(NamedTuple):
    """The first-order potential at one frequency, with what the pairs need of it. Its flows are the headings.

    omega, wavenumber: negative for the conjugate.
    at_center, incident: the incident potential at the centre of the disc, and at its points.
    gradients: of the whole potential on the control surface, which starts with the disc.
    line, line_incident: on the waterline, the whole or the incident potential, and its slope along N times
        the length. Shape (2, heading, point).
    line_motion: there, the hull's rise, and its move along N times the length.
    """

    omega: float
    wavenumber: float
    hull: HullFlow
    outer: OuterField
    at_center: Complexes
    incident: Gradients
    gradients: Gradients
    line: Complexes
    line_incident: Complexes
    line_motion: Complexes

    def conjugate(self) -> "Wave":
        fields = (np.conj(values) for values in self[4:])
        return Wave(-self.omega, -self.wavenumber, self.hull.conjugate(), self.outer.conjugate(), *fields)


class Assisting(NamedTuple):
    """The six potentials χ at one frequency. The mode is the first dimension.

    hull: at the nodes, times their areas. moments: ∫χ·n ⊗ (1, r) dS, shape (mode, xyz, 4).
    line: on the waterline. gradients: as in `Wave`.
    """

    hull: Complexes
    moments: Complexes
    line: Complexes
    gradients: Gradients
    outer: OuterField


@dataclass(frozen=True, eq=False)
class SecondOrderPotential:
    """The hull, the water's surface and the control surface of one mesh."""

    flow: Flow
    control: ControlSurface

    def wave(self, hull: HullFlow, scattered: Complexes, outer: OuterField) -> Wave:
        """The wave whose hull scatters and radiates the potential `scattered` at the control's nodes."""
        body, control, setup, omega = self.control.body, self.control, self.flow.setup, outer.omega
        water, hull = setup.domain.water, control.with_waterline(setup, hull, scattered)
        arriving, arriving_slopes = incident_waves(setup, omega, body.line_arms + body.pivot)
        level, moved = body.strips * [1, 1, 0], hull.displacement(body.line_arms)
        on_line = hull.line_pressure / (1j * omega * water.density)
        outflow = -1j * omega * (moved * body.strips).sum(axis=-1)
        outflow -= omega**2 / water.gravity * on_line * body.strips[:, 2]
        return Wave(
            omega,
            outer.wavenumber,
            hull,
            outer,
            incident_waves(setup, omega, on_surface(control.disc.center))[0][:, 0],
            np.ascontiguousarray(incident_waves(setup, omega, control.disc_points)[0], dtype=np.complex64),
            control.velocities(setup, omega, scattered, hull.velocity),
            np.array([on_line, outflow]),
            np.array([arriving, (arriving_slopes * level).sum(axis=-1)]),
            np.array([moved[..., 2], (moved * level).sum(axis=-1)]),
        )

    def assisting(self, on_hull: Complexes, radiated: Complexes, outer: OuterField) -> Assisting:
        """The potentials χ, from their values at the hull's nodes (mode, node) and at the control's."""
        body = self.control.body
        slopes = along_surface(self.flow.calculus, on_hull)[0]
        speeds = body.about_reference_point(with_moments(body.arms, body.normals))
        gradients = self.control.gradients(outer.omega, radiated, slopes + speeds.T[..., None] * body.normals)
        weighted = on_hull * body.areas
        moments = (weighted[:, None] * body.normals.T) @ np.c_[np.ones(len(body.arms)), body.arms]
        return Assisting(weighted, moments, self.control.on_waterline(radiated), gradients, outer)

    def forces(self, a: Wave, b: Wave, chi: Assisting) -> tuple[Complexes, Complexes]:
        """The forces of the integrals over the hull, and over the water's surface; shape (heading, mode).

        Wave a has the higher frequency.
        """
        water, omega = self.flow.setup.domain.water, a.omega + b.omega
        on_hull = self._of_incident_wave(a, b, chi)
        if self.flow.setup.assembly.can_move:
            on_hull += self._of_motion(a, b, chi) / 4
        factor = -1j * omega * water.density
        return factor * on_hull, -factor / water.gravity * self._of_surface(a, b, chi)

    def _product_factor(self, a: Wave, b: Wave) -> float:
        """The factor C of φ_a·φ_b in the forcing."""
        gravity = self.flow.setup.domain.water.gravity
        nu_a, nu_b = a.omega**2 / gravity, b.omega**2 / gravity
        return (a.omega + b.omega) * nu_a * nu_b + (b.omega * nu_a**2 + a.omega * nu_b**2) / 2

    def _of_incident_wave(self, a: Wave, b: Wave, chi: Assisting) -> Complexes:
        """∫(φ_I·∂χ/∂n - χ·∂φ_I/∂n) over the hull."""
        body, water, headings = self.control.body, self.flow.setup.domain.water, self.flow.setup.headings
        omega, k_a, k_b = a.omega + b.omega, a.wavenumber, b.wavenumber
        k = k_a + k_b
        forcing = self._product_factor(a, b) - omega * k_a * k_b - (b.omega * k_a**2 + a.omega * k_b**2) / 2
        forcing *= water.gravity**2 / (a.omega * b.omega)
        amplitude = -0.5j * forcing / (water.gravity * k * np.tanh(k * water.depth) - omega**2)
        values, slopes = travelling_waves(body.arms + body.pivot, body.normals, k, headings, water.depth)
        integrals = body.about_reference_point(values.T @ body.loads) + (chi.hull @ slopes).T
        return np.asarray(-amplitude * integrals)

    def _of_motion(self, first: Wave, second: Wave, chi: Assisting) -> Complexes:
        """∫χ·b, with the motion of each wave in the flow of the other."""
        omega, gravity = first.omega + second.omega, self.flow.setup.domain.water.gravity
        stress, total = np.zeros_like(first.gradients), np.zeros_like(first.hull.motion)
        for a, b in ((first, second), (second, first)):
            add_stress(self.control.arms, self.control.vectors, a.hull.motion, b.gradients, stress)
            swing = (0.5j * omega - 1j * b.omega) * b.hull.tilt[:, None] @ _CROSS
            speeds = np.hstack([-1j * b.omega * b.hull.shift[:, None], swing.reshape(-1, 3, 3)])
            turned = speeds @ (a.hull.tilt @ _CROSS).reshape(-1, 3, 3)
            total -= np.einsum("hrx,kxr->hk", turned, chi.moments)
            advected = np.einsum("hj,hjk->hk", a.hull.motion, b.hull.advection)
            total -= self.control.body.about_reference_point(advected)
            around = b.line[1] * a.line_motion[0] - b.omega**2 / gravity * b.line[0] * a.line_motion[1]
            total -= around @ chi.line.T
        return total - _contracted(stress, chi.gradients)

    def _of_surface(self, a: Wave, b: Wave, chi: Assisting) -> Complexes:
        """∫χ·q over the disc, along the waterline, and beyond the circle."""
        factor, headings = self._product_factor(a, b), self.flow.setup.headings
        forcing = np.empty((len(headings), len(self.control.disc_areas), 3), dtype=np.complex64)
        numbers = a.omega, b.omega, a.wavenumber, b.wavenumber, factor, self.flow.setup.domain.water.gravity
        areas = self.control.disc_areas
        _fill_forcing(a.gradients, b.gradients, a.incident, b.incident, headings, areas, numbers, forcing)
        total = _contracted(forcing, chi.gradients)
        for sign, first, second in ((1, a.line, b.line), (-1, a.line_incident, b.line_incident)):
            total -= sign / 2 * (b.omega * second[0] * first[1] + a.omega * first[0] * second[1]) @ chi.line.T
        incident = np.array([a.at_center, b.at_center])
        total += outer_integral(chi.outer, (a.outer, b.outer), incident, headings, factor)
        return np.asarray(0.5j * total)


def _contracted(forcing: Gradients, gradients: Gradients) -> Complexes:
    """Sum a forcing times ∇χ, shape (heading, mode). The forcing may end before the last points."""
    rows = forcing.reshape(len(forcing), -1)
    return np.asarray(rows @ gradients.reshape(len(DOFS), -1)[:, : rows.shape[1]].T, dtype=complex)


@compiled(nogil=True, fastmath=True, error_model="numpy")
def _fill_forcing(
    a: Gradients,
    b: Gradients,
    incident_a: Gradients,
    incident_b: Gradients,
    headings: Floats,
    areas: Floats,
    numbers: tuple[float, float, float, float, float, float],
    forcing: Gradients,
) -> None:
    """What multiplies ∇χ in the disc. On the surface a potential is its upward slope over ν."""
    omega_a, omega_b, k_a, k_b, product_factor, gravity = numbers
    omega = omega_a + omega_b
    over_nu_a, over_nu_b, over_nu = gravity / omega_a**2, gravity / omega_b**2, gravity / omega**2
    for heading in range(len(headings)):
        along_x, along_y = np.cos(headings[heading]), np.sin(headings[heading])
        for point in range(len(areas)):
            a_x, a_y, phi_a = a[heading, point, 0], a[heading, point, 1], a[heading, point, 2] * over_nu_a
            b_x, b_y, phi_b = b[heading, point, 0], b[heading, point, 1], b[heading, point, 2] * over_nu_b
            incident = incident_a[heading, point] * incident_b[heading, point]
            of_incident = 1j * (omega_b * k_a + omega_a * k_b) * incident
            w_x = omega_b * phi_b * a_x + omega_a * phi_a * b_x - along_x * of_incident
            w_y = omega_b * phi_b * a_y + omega_a * phi_a * b_y - along_y * of_incident
            plain = omega / 2 * (a_x * b_x + a_y * b_y + k_a * k_b * incident)
            plain += product_factor * (phi_a * phi_b - incident)
            forcing[heading, point, 0] = -areas[point] / 2 * w_x
            forcing[heading, point, 1] = -areas[point] / 2 * w_y
            forcing[heading, point, 2] = areas[point] * over_nu * plain
