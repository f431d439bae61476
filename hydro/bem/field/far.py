"""The waves far away, and the mean force that the balance of their momentum gives on each body.

Let B(v) = ∫(p·∂v/∂n - v·∂p/∂n) dS over one body. By Lagally's theorem its mean force is

    F = Re B(∇q*) / (2ρω²),

where q is the pressure that is regular in that body. It has three parts: the incident wave, the imaginary
part of G from all the bodies, and the real part from the others. For one body the first two are the far-field
formula of Maruo (1960) and Newman (1967).
"""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np

from hydro.bem.fast.green import radiating_strength
from hydro.bem.fast.surface import Boundary
from hydro.bem.fast.waves import last_bessel_order, travelling_waves, wavenumbers
from hydro.bem.field.flow import Flow
from hydro.bem.field.green import green_integrals
from hydro.bem.field.media import AnyPotentials
from hydro.bem.pieces.flows import PiecesPotentials
from hydro.case.environment import Water
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.geometry.panels import nearest

_STEP = 0.02  # of the distance between two bodies, or of 1/k


def kochin_functions(surface: Boundary, potentials: AnyPotentials, water: Water, theta: Floats) -> Complexes:
    """The Kochin functions in Capytaine's convention, shape (cause, theta).

    The causes are the modes per unit motion, and then the headings.
    """
    omega, each_cause = potentials.omega, np.eye(len(potentials.offsets))
    single, double = _weighted(surface, potentials.strengths(surface, each_cause))
    values, slopes = _conjugate_waves(surface, omega, theta, water)
    is_mode = np.arange(single.shape[-1]) < potentials.mode_count
    units = np.where(is_mode, -1j * omega, 1 / (1j * omega * water.density))
    return np.asarray(-units[:, None] * (single.T @ values + double.T @ slopes) / (4 * np.pi))


def momentum_drift(flow: Flow) -> Floats:
    """Fx, Fy and Mz about the reference point in water axes, shape (omega, heading, body, 3)."""
    assembly, water = flow.setup.assembly, flow.setup.domain.water
    centers = assembly.modes.of_bodies(assembly.reference_point)
    forces = np.array([_of_waves(flow, index, centers) for index in range(len(flow.omega))])
    if len(centers) > 1:
        forces += _pulls(flow, centers)
    return np.asarray(forces / (2 * water.density * flow.omega[:, None, None, None] ** 2))


def _pulls(flow: Flow, centers: Floats) -> Floats:
    """Re B(∇q*) for the real part of G from all the other bodies, shape (omega, heading, body, 3)."""
    in_pieces = [potentials for potentials in flow.potentials if isinstance(potentials, PiecesPotentials)]
    if in_pieces:
        pairs = zip(in_pieces, flow.weights, strict=True)
        return np.array([potentials.pulls(weights, centers) for potentials, weights in pairs])
    forces = np.zeros((*flow.motion.shape[:2], len(centers), 3))
    for pair in combinations(range(len(centers)), 2):
        small, large = sorted(pair, key=lambda number: len(flow.panels.bodies[number]))
        pull = _between(flow, small, large, centers[small])
        x, y, _ = centers[small] - centers[large]
        forces[:, :, small] += pull
        forces[:, :, large] -= pull @ np.array([[1, 0, -y], [0, 1, x], [0, 0, 1]])
    return forces


def _weighted(surface: Boundary, strengths: Inexact) -> Complexes:
    """The strengths times the areas, shape (2, image and panel, cause)."""
    return np.asarray(strengths * surface.areas[:, None]).reshape(2, -1, strengths.shape[-1])


def _conjugate_waves(
    surface: Boundary, omega: float, theta: Floats, water: Water
) -> tuple[Complexes, Complexes]:
    _, k = wavenumbers(omega, water)
    centers, normals = surface.centers.reshape(-1, 3), surface.normals.reshape(-1, 3)
    return travelling_waves(centers, normals, k, theta + np.pi, water.depth)


def _of_waves(flow: Flow, index: int, centers: Floats) -> Floats:
    """Re B(∇q*) for the plane waves in q, shape (heading, body, 3)."""
    surface, water, headings = flow.surface, flow.setup.domain.water, flow.setup.headings
    omega = flow.omega[index]
    nu, k = wavenumbers(omega, water)
    count = math.ceil(last_bessel_order(k * surface.span) + 12)
    theta = np.concatenate([2 * np.pi * np.arange(count) / count, headings])
    single, double = _weighted(surface, flow.strengths[index])
    values, slopes = _conjugate_waves(surface, omega, theta, water)
    far = (single.T @ values + double.T @ slopes)[:, :count]
    strength = radiating_strength(k, nu, water.depth) / (4 * np.pi * count)
    waves = np.hstack([-1j * strength * far.conj(), water.density * water.gravity * np.eye(len(headings))])
    forces = []
    for number, center in enumerate(centers):
        own = surface.owners.ravel() == number
        arms, normals = surface.centers.reshape(-1, 3)[own] - center, surface.normals.reshape(-1, 3)[own]
        plain = single[own].T @ values[own] + double[own].T @ slopes[own]
        x, y = (
            (single[own].T * arms[:, axis] + double[own].T * normals[:, axis]) @ values[own]
            + (double[own].T * arms[:, axis]) @ slopes[own]
            for axis in (0, 1)
        )
        gradients = np.array(
            [np.cos(theta) * plain, np.sin(theta) * plain, np.sin(theta) * x - np.cos(theta) * y]
        )
        forces.append((-1j * k * gradients * waves).sum(axis=-1).real.T)
    return np.stack(forces, axis=1)


def _between(flow: Flow, acted_on: int, source: int, center: Floats) -> Floats:
    """Re B(∇q*) for the real part of G from another body, by differences; shape (omega, heading, 3)."""
    own, other = flow.panels.bodies[acted_on], flow.panels.bodies[source]
    surface = Boundary(type(flow.panels)(other), with_gaps=False)  # type: ignore[arg-type]
    image, panel = flow.places
    strengths = []
    for body in (own, other):
        rows = nearest(flow.hull.centers, body.centers)
        # The mirror image of a plate may face the other way than the body's own plate does.
        facing = np.sign((flow.hull.normals[rows] * body.normals).sum(axis=1, keepdims=True))
        strengths.append(flow.strengths[:, :, image[rows], panel[rows]] * facing)
    mine, theirs = strengths
    distance = np.linalg.norm(own.centers - other.centers[nearest(other.centers, own.centers)], axis=1).min()
    step = _STEP * min(distance, flow.setup.domain.wavelength(flow.omega.max()) / (2 * np.pi))
    # A dipole is two sources on the normal, which must stay under water.
    apart = np.minimum(step, -0.9 * own.centers[:, 2] / (np.abs(own.normals[:, 2]) + 1e-300))[:, None]
    places = np.concatenate([own.centers + apart * own.normals, own.centers - apart * own.normals])
    charges = np.concatenate([mine[:, 0] + sign * mine[:, 1] / apart for sign in (1, -1)], axis=1)
    charges *= np.tile(own.areas, 2)[:, None] / 2
    swing = np.cross([0, 0, 1], places - center)
    arm = np.linalg.norm(swing, axis=1).max()
    shifts = [np.array([step, 0, 0]), np.array([0, step, 0]), swing * step / arm]
    points = np.concatenate([places + sign * shift for shift in shifts for sign in (1, -1)])
    green = flow.medium.green(surface, flow.omega, points)
    real = replace(green, waves=[[term for term in terms if term.nu] for terms in green.waves])
    field = green_integrals(surface, real, theirs[:, :, None], points)[0] / (4 * np.pi)
    work = np.einsum("wph,wdsph->whds", charges, field.reshape(len(field), 3, 2, len(places), -1).conj()).real
    return np.asarray((work[..., 0] - work[..., 1]) / (2 * step) * [1, 1, arm])
