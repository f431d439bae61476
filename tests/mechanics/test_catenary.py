"""One line, against closed forms, a direct integration, and other people's results."""

import csv
import math

import numpy as np
import pytest
from moorpy.Catenary import catenary
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from hydro.core.compiled import kernel
from hydro.mechanics.frames import FRAME, frame_of
from hydro.mechanics.lines import PULL, Catenary, add_line
from hydro.mechanics.system import System


def hung(span, anchor_z, hull_z, length, ea, dry, wet, depth=math.inf):
    """The line's forces and its `PULL`, with the anchor on the -x side."""
    line = Catenary("a", np.zeros(3), np.array([-span, 0.0, anchor_z]), length, ea, dry, wet, depth)
    frames = np.zeros(1, FRAME)
    frames["rotation"], frames["position"] = np.eye(3), (0, 0, hull_z)
    result = System([line]).at(frames)
    return result, result.pulls[0]


def test_a_rope_in_air_is_the_common_catenary():
    """Its ends are level and it does not stretch, so that length = 2a·sinh(span / 2a) with a = H/w."""
    a = brentq(lambda a: 2 * a * math.sinh(10 / a) - 21, 1, 1e3, xtol=1e-13)
    _, pull = hung(20, 5, 5, 21, 1e13, 3.0, 0.1)
    assert (pull["horizontal"], pull["lift"], pull["tension"]) == pytest.approx(
        (3 * a, -3 * 10.5, 3 * a * math.cosh(10 / a)), rel=1e-8
    )


@pytest.mark.parametrize("weight", [0.0, 1e-3])
@pytest.mark.parametrize(
    ("span", "anchor_z", "hull_z"), [(20, 2, 2), (12, -15, 1), (0, -21, -1), (16, 13, 1)]
)
def test_a_taut_rope_is_a_spring(span, anchor_z, hull_z, weight):
    result, pull = hung(span, anchor_z, hull_z, 19.8, 4e5, weight, weight)
    tension, along = 4e5 * 0.2 / 19.8, np.array([-span, 0, anchor_z - hull_z]) / 20
    assert result.forces[:3] == pytest.approx(tension * along, abs=0.02)
    axial = np.outer(along, along)
    expected = 4e5 / 19.8 * axial + tension / 20 * (np.eye(3) - axial)
    assert result.stiffness[:3, :3] == pytest.approx(expected, abs=0.05)
    assert pull["resting"] == 0


def test_a_slack_chain_hangs_straight_down_and_a_slack_hose_floats():
    _, chain = hung(5, -4, 1, 30, 1e12, 100.0, 87.0, depth=4)
    assert (chain["horizontal"], chain["lift"], chain["resting"]) == pytest.approx(
        (0, -100 - 4 * 87, 25), rel=1e-6
    )
    _, hose = hung(10, 2, 0.5, 30, 1e12, 300.0, -50.0, depth=4)
    assert (hose["horizontal"], hose["lift"], hose["at_anchor"], hose["resting"]) == pytest.approx(
        (0, -150, 600, 27.5), rel=1e-6
    )


def test_a_hose_that_floats_hangs_from_each_end_as_half_a_catenary():
    """Each end rises by h over a length √(h² + 2ah), and the rest lies straight on the water."""
    a, heights = 4.0, np.array([2.0, 0.8])
    arcs = np.sqrt(heights**2 + 2 * a * heights)
    span = 30 - arcs.sum() + a * np.arcsinh(arcs / a).sum()
    _, pull = hung(span, *heights, 30, 1e13, 300.0, -50.0)
    assert (pull["horizontal"], pull["lift"], pull["resting"]) == pytest.approx(
        (300 * a, -300 * arcs[1], 30 - arcs.sum()), rel=1e-6
    )


def drawn(seed):
    """Lines that sink or float, through the surface or not, from slack to taut."""
    random = np.random.default_rng(seed)
    anchor_z, hull_z, span = random.uniform(-8, 4), random.uniform(-2, 2), random.uniform(1, 30)
    dry = 10 ** random.uniform(-1, 3)
    length = math.hypot(span, hull_z - anchor_z) * (0.98 + 10 ** random.uniform(-2, -0.5))
    return (
        span,
        anchor_z,
        hull_z,
        length,
        dry * 10 ** random.uniform(3, 6),
        dry,
        dry * random.uniform(-2, 0.9),
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_forces_lead_a_direct_integration_from_the_hull_to_the_anchor(seed):
    span, anchor_z, hull_z, length, ea, dry, wet = drawn(seed)
    _, pull = hung(span, anchor_z, hull_z, length, ea, dry, wet)
    horizontal = pull["horizontal"]

    def rates(_, state):
        stretch = 1 / math.hypot(horizontal, state[2]) + 1 / ea
        return [horizontal * stretch, state[2] * stretch, dry if state[1] > 0 else wet]

    def reached(start, along):
        return solve_ivp(rates, (0, along), start, rtol=1e-10, atol=1e-11, max_step=length / 50).y[:, -1]

    if pull["resting"] == 0:
        x, z, vertical = reached([0, hull_z, pull["lift"]], length)
        assert (x, z) == pytest.approx((span, anchor_z), abs=1e-5 * length)
        assert math.hypot(horizontal, vertical) == pytest.approx(pull["at_anchor"], rel=1e-5)
    else:  # each end arrives level at the surface
        at_anchor = -math.copysign(math.sqrt(pull["at_anchor"] ** 2 - horizontal**2), anchor_z)
        ends = [(hull_z, pull["lift"]), (anchor_z, at_anchor)]
        arcs = [abs(vertical / (dry if z > 0 else wet)) for z, vertical in ends]
        if horizontal > 0:
            (first, first_z, _), (second, second_z, _) = (
                reached([0, *end], arc) for end, arc in zip(ends, arcs, strict=True)
            )
            whole = first + second + pull["resting"] * (1 + horizontal / ea)
            assert (whole, first_z, second_z) == pytest.approx((span, 0, 0), abs=1e-5 * length)
        assert sum(arcs) + pull["resting"] == pytest.approx(length)


@pytest.mark.parametrize("seed", range(40))
def test_lines_under_water_agree_with_moorpy(seed):
    random = np.random.default_rng(seed)
    span, rise, weight = random.uniform(20, 400), random.uniform(10, 150), 10 ** random.uniform(1, 3)
    length = math.hypot(span, rise) * random.uniform(0.995, 1.15)
    ea, clear = weight * 10 ** random.uniform(4.5, 6.5), seed % 2  # of the bottom
    _, _, horizontal, vertical, more = catenary(span, rise, length, ea, weight, CB=-1e4 * clear, Tol=1e-9)
    result, pull = hung(span, -200, rise - 200, length, ea, 2 * weight, weight, math.inf if clear else 200)
    assert result.forces[[0, 2]] == pytest.approx([horizontal, vertical], rel=1e-5, abs=1e-3)
    assert pull["resting"] == pytest.approx(more["LBot"], abs=1e-3)
    if horizontal:
        assert result.stiffness[::2, ::2][:2, :2] == pytest.approx(more["stiffnessB"], rel=1e-3)


def test_moorpys_published_lines(public_data):
    with (public_data / "mooring_lines" / "catenary.csv").open() as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    without_friction = [row for row in rows if row["CB"] <= 0]
    assert len(without_friction) == 7
    for row in without_friction:
        depth = 2000 - row["CB"]
        result, pull = hung(row["x"], -2000, row["z"] - 2000, row["length"], row["EA"], 1e3, row["w"], depth)
        assert result.forces[[0, 2]] == pytest.approx([row["fBH"], row["fBV"]], rel=1e-4)
        assert pull["at_anchor"] == pytest.approx(math.hypot(row["fAH"], row["fAV"]), rel=1e-4)
        assert pull["resting"] == pytest.approx(row["on_bottom"], abs=0.01)


@kernel
def _followed(lines, frames, spans):
    """The forces without a stiffness, each solved from the last, as a simulation does it."""
    pulls, forces = np.zeros(1, PULL), np.zeros((len(spans), 6))
    for number in range(len(spans)):
        frames[0].position[0] = spans[number]
        add_line(lines[0], pulls[0], frame_of(frames, 0), forces[number], np.zeros((0, 0)))
    return forces


@pytest.mark.parametrize(("wet", "depth"), [(0.8, math.inf), (0.8, 0.5), (-2.0, 3.0)])
def test_a_moving_line_has_the_forces_of_one_at_rest(wet, depth):
    """From taut, through the surface, to the bottom or afloat."""
    line = Catenary("a", np.zeros(3), np.array([0.0, 0.0, 2.0]), 20.1, 4e5, 2.9, wet, depth)
    frames, spans = np.zeros(1, FRAME), np.linspace(20.15, 19, 300)
    frames["rotation"], frames["position"] = np.eye(3), (0, 0, 0.5)
    exact = np.array([hung(span, 2, 0.5, 20.1, 4e5, 2.9, wet, depth)[0].forces for span in spans])
    errors = np.linalg.norm(_followed(System([line]).tables.lines, frames, spans) - exact, axis=1)
    assert (errors < 2e-5 * np.linalg.norm(exact, axis=1)).all()
