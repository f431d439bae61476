"""Fans of triangles are laid anew, which must not change the solid."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from hydro.geometry.immersion import Solid

ANGLES = np.linspace(0, 2 * math.pi, 200, endpoint=False)


def prism(radii, dome=0.0):
    """Along x. Each end is a fan about its middle, which stands out by `dome`."""
    near = np.column_stack([0 * ANGLES, radii * np.cos(ANGLES), radii * np.sin(ANGLES)])
    far, apex = near + np.array([3, 0, 0]), np.zeros_like(near)
    next_near, next_far = np.roll(near, -1, axis=0), np.roll(far, -1, axis=0)
    parts = [
        (apex - [dome, 0, 0], next_near, near),
        (far, next_far, apex + np.array([3 + dome, 0, 0])),
        (near, next_near, next_far),
        (near, next_far, far),
    ]
    return np.concatenate([np.stack(corners, axis=1) for corners in parts])


@pytest.mark.parametrize("triangles", [prism(1), prism(1 + 0.3 * np.sin(5 * ANGLES)), prism(1, dome=1e-6)])
@pytest.mark.parametrize(("turn", "sinkage"), [((0.3, 0.05, 0), 0.2), ((2, 1.2, 0.4), -0.3), ((0, 0, 0), 0)])
def test_the_order_of_the_triangles_changes_nothing(triangles, turn, sinkage):
    rotation = Rotation.from_rotvec(turn).as_matrix()
    shuffled = np.random.default_rng(0).permutation(triangles)
    fans, loose = (Solid(each).immersed(rotation, sinkage) for each in (triangles, shuffled))
    for name in ("volume", "centroid", "waterplane_area", "waterplane_center", "waterplane_inertia"):
        assert getattr(fans, name) == pytest.approx(getattr(loose, name), abs=1e-12)


def test_the_waterline_cuts_few_triangles_of_a_flat_end():
    heights = Solid(prism(1)).blocks["triangles"][:, :, :3, 2]
    assert ((heights.min(axis=2) < 0.1) & (heights.max(axis=2) > 0.1)).sum() < len(
        ANGLES
    ) / 2  # half of each fan
