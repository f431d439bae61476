"""Each force is the gradient of its energy, and its stiffness is the derivative of the force."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from hydro.case.environment import Water
from hydro.case.hulls.box import Box
from hydro.case.loading import Tank
from hydro.geometry.immersion import Solid
from hydro.mechanics.buoyancy import Buoyancy
from hydro.mechanics.connections import Connection
from hydro.mechanics.frames import FRAME, SHORE
from hydro.mechanics.lines import Catenary
from hydro.mechanics.loads import PointForce
from hydro.mechanics.restraint import Restraint
from hydro.mechanics.system import System
from hydro.statics.condition import liquid_in

POINT = np.array([1.5, -0.7, 0.9])
SPRING = np.random.default_rng(0).normal(size=(6, 6))


def two_frames():
    frames = np.zeros(2, FRAME)
    frames["rotation"] = Rotation.from_rotvec([[0.2, -0.1, 0.7], [-0.3, 0.2, -1.1]]).as_matrix()
    frames["position"], frames["pivot"] = [[0.3, 0.1, 0.1], [4, 1, 0.2]], [[0.1, 0.2, 0.5], [0, 0, 0.3]]
    return frames


def moved(frames, step):
    frames, step = frames.copy(), step.reshape(2, 2, 3)
    frames["position"] += step[:, 0]
    frames["rotation"] = Rotation.from_rotvec(step[:, 1]).as_matrix() @ frames["rotation"]
    return frames


def spring(other):
    fastened = moved(two_frames(), np.linspace(-0.5, 0.6, 12))
    return Connection.fastened("a", fastened, 0, other, POINT, stiffness=1e3 * SPRING @ SPRING.T)


def line(anchor, length, wet, depth=math.inf):
    return Catenary("a", POINT, np.array(anchor, dtype=float), length, 4e5, 30.0, wet, depth)


LAWS = {
    "buoyancy": Buoyancy(Solid(Box(length=4, width=2, height=1).floats()[0].triangles), 9810.0),
    "tank": liquid_in(Tank(size=[1, 1.2, 0.5], fill=0.3), Water()),
    "force": PointForce(POINT, np.array([300.0, -200, 900]), body=1),
    "thrust": PointForce(POINT, np.array([300.0, -200, 900]), turns_with_hull=True),
    "rope to the bank": line([15, 8, 3], 15.8, 10.0),
    "rope through the water": line([15, 8, 3], 18, 10.0),
    "chain on the bottom": line([15, 8, -3], 16.5, 26.0, 3),
    "hose that floats": line([15, 8, 3], 16.8, -20.0),
    "hose to the bottom": line([15, 8, -3], 16.3, -20.0, 3),
    "mooring": spring(SHORE),
    "spring": spring(1),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_law_agrees_with_its_own_derivatives(name):
    system, frames = System([LAWS[name]]), two_frames()
    here = system.at(frames)
    pairs = [(system.at(moved(frames, -step)), system.at(moved(frames, step))) for step in 1e-5 * np.eye(12)]
    size = np.abs(here.stiffness).max()
    assert size > 10
    derivative = np.transpose([before.forces - after.forces for before, after in pairs]) / 2e-5
    assert here.stiffness == pytest.approx(derivative, abs=1e-5 * size)
    if name != "thrust":  # which has no potential
        gradient = [(before.energy - after.energy) / 2e-5 for before, after in pairs]
        assert here.forces == pytest.approx(gradient, abs=1e-6 * np.abs(here.forces).max())


RESTRAINTS = [name for name, law in LAWS.items() if isinstance(law, Restraint)]


@pytest.mark.parametrize("name", RESTRAINTS)
def test_a_taut_restraint_is_as_stiff_as_it_says(name):
    frames, restraint = two_frames(), LAWS[name]
    stiffest = 0.0
    for further in np.linspace(0, 5, 11):  # from slack to taut
        frames["position"][0] = [-further, -further / 2, 0.1]
        stiffness = System([restraint]).at(frames).stiffness[:3, :3]
        stiffest = max(stiffest, np.linalg.norm(stiffness, 2))
    # A line that rises out of the water also loses buoyancy, which adds to its elastic stiffness.
    assert stiffest == pytest.approx(
        restraint.greatest_stiffness, abs=restraint.dry_weight - restraint.wet_weight
    )


def test_a_line_in_the_air_pulls_alike_when_the_water_has_fallen():
    rope, frames = line([15, 8, 3], 15.8, 10.0, depth=3), two_frames()
    frames["position"][0, 2] += 5
    before = System([rope]).at(frames).forces
    frames["position"][0, 2] += 1.5  # the axes have followed the water down
    lower = rope.in_lower_water(1.5)
    assert System([lower]).at(frames).forces == pytest.approx(before) and lower.depth == 1.5
