from types import SimpleNamespace

import pytest

import hydro
from hydro.api.analysis import analyse
from hydro.checks.check import of_kind
from hydro.core.errors import quietly
from hydro.report.verdict import verdict_on

DAMPING = {mode: {"ratio": 0.05} for mode in ("heave", "roll", "pitch")}


@pytest.fixture(scope="session")
def tubes():
    return hydro.Case(
        hull={"type": "tubes", "count": 3, "radius": 0.4, "length": 5.1, "span": 1.8},
        loading={"mass": 4371.07, "center_of_gravity": [0, 0, 0.5896], "radii_of_gyration": [0.75, 1.3, 1.4]},
        waves={"omega": {"start": 0.3, "stop": 4.7, "count": 45}, "headings_deg": list(range(0, 360, 15))},
        solver={"tolerance": 0.5},
        motions={"damping": DAMPING},
    )


@pytest.fixture(scope="session")
def solved_tubes(tubes):
    with quietly():
        return hydro.solve(tubes)


@pytest.fixture(scope="session")
def judge():
    """The verdict of `hydro run`, with its findings and its checks by their topic and kind."""

    def judged(case, coefficients=None):
        with quietly():
            analysis = analyse(case, coefficients, limits=False, is_brief=True)[0]
            verdict = verdict_on(analysis)
        return SimpleNamespace(
            analysis=analysis,
            level=verdict.level,
            headline=verdict.headline,
            findings={each.topic: each for each in reversed(verdict.safety)},
            used={(each.event.name, each.kind): each for each in analysis.review.assessment.utilisations},
            checks=lambda kind: of_kind(kind, analysis.checks),
        )

    return judged
