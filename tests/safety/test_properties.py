"""What must not change the verdict, and what must never improve it. The designs are seeded."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

import hydro
from hydro.api.analysis import analyse
from hydro.coefficients.matching import with_bodies
from hydro.coefficients.setup import Setup
from hydro.safety.policy import RESOLUTION, Resolution
from hydro.safety.verdict import Design, assess

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hydro.HydroWarning")]
BOX = hydro.Case(
    hull={"type": "box", "length": 4, "width": 2.2, "height": 1},
    loading={"mass": 4200, "center_of_gravity": [0, 0, 0.6], "radii_of_gyration": [0.75, 1.2, 1.3]},
    water={"depth": 1.6},
    waves={"headings_deg": list(range(0, 360, 15))},
    solver={"tolerance": 0.5, "cross_check": False},
)


@pytest.fixture(scope="module")
def solved_box():
    return hydro.with_radiation_model(hydro.solve(BOX))


def drawn(seed):
    """Loads and waves that take a good part of the room, but not all."""
    uniform = np.random.default_rng(seed).uniform
    stability = {
        "people": {"count": 1, "position": [uniform(-1, 1), uniform(0.3, 1), 1.8]},
        "hose": {
            "pull": uniform(100, 400),
            "mass": uniform(0, 60),
            "position": [uniform(-2, 2), uniform(-1, 1), 1.2],
        },
        "wind": {"moment": uniform(400, 1200)},
    }
    damping = {mode: {"ratio": uniform(0.03, 0.08)} for mode in ("heave", "roll", "pitch")}
    motions = {"wave_height": uniform(0.06, 0.14), "damping": damping}
    return BOX.replace(
        {"loading.center_of_gravity.3": uniform(0.5, 0.7), "stability": stability, "motions": motions}
    )


def utilisations(case, coefficients, resolution=RESOLUTION):
    design = Design.of(
        Setup.of(case).assembly,
        case.stability,
        case.motions,
        lambda bodies, _: with_bodies(coefficients, bodies),
        resolution,
    )
    assessment = assess(design)
    used = {each.kind: each.used for each in assessment.utilisations}
    return used | {
        each.name: 1 / each.value for each in assessment.criteria if each.name in ("Sudden load", "Gust")
    }


@pytest.fixture(scope="module")
def as_drawn(solved_box):
    return cache(lambda seed: utilisations(drawn(seed), solved_box))


@pytest.mark.parametrize("seed", range(3))
def test_twice_the_directions_and_periods_change_no_utilisation_by_2_percent(solved_box, as_drawn, seed):
    twice = Resolution(2 * RESOLUTION.directions, 2 * RESOLUTION.periods)
    assert utilisations(drawn(seed), solved_box, twice) == approx(as_drawn(seed), rel=0.02)


@pytest.mark.parametrize(("seed", "load"), [(0, "people"), (1, "hose"), (2, "wind")])
def test_a_load_that_may_be_absent_never_improves_a_utilisation(solved_box, as_drawn, seed, load):
    more, fewer = as_drawn(seed), utilisations(drawn(seed).replace({f"stability.{load}": None}), solved_box)
    assert all(more[name] >= used for name, used in fewer.items() if name != "Gust")
    assert more["Gust"] >= 0.999 * fewer.get("Gust", 0)


@pytest.fixture(scope="module")
def plain(turned_raft):
    return analyse(turned_raft(0), limits=True, is_brief=True)[0]


@pytest.mark.parametrize(
    "form", [{"angle_deg": 37}, {"angle_deg": 0, "side": -1}, {"angle_deg": 0, "scale": 2}]
)
def test_turned_mirrored_or_scaled_it_keeps_its_verdict(turned_raft, plain, form):
    other = analyse(turned_raft(**form), limits=False, is_brief=True)[0]
    used, expected = (
        {each.kind: each.used for each in one.review.assessment.utilisations} for one in (other, plain)
    )
    assert other.level == plain.level != "danger" and used == approx(expected, rel=0.02)


def test_turned_mirrored_and_scaled_it_keeps_its_limits(turned_raft, plain):
    """The limits are found to 1.5 %, and those in motion are moved back by as much again."""
    limits = analyse(turned_raft(37, side=-1, scale=2), limits=True, is_brief=True)[0].limits
    for name, power in {"wave_height": 1, "payload": 3, "wind_moment": 4, "center_of_gravity_z": 1}.items():
        assert getattr(limits, name) / 2**power == approx(getattr(plain.limits, name), rel=0.05), name


@pytest.mark.usefixtures("without_thresholds")
def test_no_value_inside_a_limit_is_a_danger(solved_box, judge):
    case = drawn(6)
    limits, random = (
        analyse(case, solved_box, limits=True, is_brief=True)[0].limits,
        np.random.default_rng(6),
    )
    ranges = {
        "motions.wave_height": (0.01, limits.wave_height),
        "stability.wind.moment": (0, limits.wind_moment),
        "loading.center_of_gravity.3": (case.loading.center_of_gravity[2], limits.center_of_gravity_z),
    }
    for key, (low, high) in ranges.items():
        assert high > low
        for value in (*random.uniform(low, high, 2), high):
            assert judge(case.replace({key: float(value)}), solved_box).level != "danger", (key, value)
