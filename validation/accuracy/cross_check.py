"""Does a run's check by Capytaine stay quiet on sound coefficients, and speak up on wrong ones?"""

import numpy as np

import hydro
from hydro.bem.cross_check import capytaine_points
from hydro.checks.cross_check import cross_checks
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from validation.common import table
from validation.hulls.drawn_hulls import drawn_cases

SEED = 31  # draw a new seed after any change to the allowance
_NAMES = ("added_mass", "radiation_damping", "excitation_force")
_PLANTED = (0.1, 0.2)


def _groups() -> dict[str, list[hydro.Case]]:
    free = list(drawn_cases(SEED, 12).values())
    sizes = [np.ptp(Setup.of(case).body.vertices, axis=0) for case in free[:6]]
    held, pairs = [], []
    for number, (case, (_, breadth, height)) in enumerate(zip(free, sizes, strict=False)):
        is_upright = case.hull.type in ("box", "cylinder")
        draft, depth = (0.8 * height, 0.8 * height) if is_upright else (1.7 * height, 5 * height)
        held.append(case.replace({"support": {"type": "fixed", "draft": draft}, "water.depth": depth}))
        body = {"hull": case.hull, "loading": case.loading}
        if number < 4:
            bodies = [body | {"name": "a"}, body | {"name": "b", "position": [0, 1.5 * breadth]}]
            pairs.append(case.replace({"hull": None, "loading": None, "bodies": bodies}))
    return {"Free hulls": free, "Submerged or on the bottom": held, "Two bodies": pairs}


def _cautions(case: hydro.Case) -> list[bool] | None:
    """On our coefficients as they are, and with each planted error; None if no check can be made."""
    case = case.replace({"waves.omega": case.waves.omega[:42:4], "solver.tolerance": 0.05})
    coefficients = hydro.solve(case)
    try:
        points = capytaine_points(Setup.of(case), coefficients)
    except hydro.InputError:
        return None
    wrong = (
        coefficients.assign({name: coefficients[name] * (1 + error) for name in _NAMES})
        for error in (0, *_PLANTED)
    )
    return [cross_checks(each, points)[0].level == "caution" for each in wrong]


def section() -> str:
    rows = []
    with quietly():
        for name, cases in _groups().items():
            found = [each for each in map(_cautions, cases) if each is not None]
            rows.append([name, f"{len(found)} of {len(cases)}", *np.sum(found, axis=0).tolist()])
    header = ("Cases", "Checked", "Cautions", *(f"With an error of {100 * error:g} %" for error in _PLANTED))
    return f"""\
## The check by Capytaine

Every run [compares itself with Capytaine](other-solvers.md#working-with-capytaine). These cases were drawn
with the seed {SEED}, after the allowance for its coarse panels had been set. A caution on our own
coefficients would be a false alarm. The last columns count the cautions when all the coefficients are made
too large on purpose.

{table(header, rows)}
"""
