import math
from types import SimpleNamespace

import pytest

import hydro
from hydro.checks.motions import RandomTilt, Resonance
from hydro.checks.parametric import Onset, OnsetBeyondReach
from hydro.checks.sump_size import SumpSize
from hydro.report.finding import Finding
from hydro.report.margins import margins_of


def test_a_criterion_passes_exactly_while_its_bar_is_under_the_limit(barge):
    # The box has GM = 1/3 m and a freeboard of 1 m, and heels by about 2.2° under this moment.
    limits = {"min_gm": 0.5, "min_freeboard": 0.5, "max_heel_deg": 1, "wind": {"moment": 1000}}
    margins = margins_of([], {"": hydro.stability(barge.replace({"stability": limits})).criteria})
    used = {each.name: each.used for each in margins}
    assert used["Metacentric height"] == pytest.approx(1.5)
    assert used["Reserve buoyancy"] == pytest.approx(0.3)
    assert used["Heel with loads"] == pytest.approx(math.degrees(1000 / (78480 / 3)), rel=0.01)
    assert [each.name for each in margins[:2]] == ["Heel with loads", "Metacentric height"]
    assert all((each.level == "danger") == (each.used > 1) for each in margins)


@pytest.mark.parametrize(
    ("check", "used"),
    [
        (Onset("danger", "roll", SimpleNamespace(height=0.1), 0.2), 2),
        (OnsetBeyondReach("ok", "roll", SimpleNamespace(height=math.inf, steepest=0.2), None), 0),
        (Resonance("caution", "roll", 0.1, -0.05, None, None), math.inf),
        (RandomTilt("ok", "roll", 0.1, 0.4, None), 0.25),
        (SumpSize("ok", "roll", None, None), None),
    ],
)
def test_the_share_of_each_kind_of_check(check, used):
    assert margins_of([(check, Finding(check.level, "Topic", ""))], {})[0].used == used


def test_the_worst_of_two_checks_with_one_name_has_the_bar():
    checks = [RandomTilt("ok", "roll", 0.1, 0.4, None), RandomTilt("caution", "pitch", 0.5, 0.4, None)]
    (margin,) = margins_of([(each, Finding(each.level, "Random waves", "")) for each in checks], {})
    assert (margin.level, margin.used) == ("caution", 1.25)
