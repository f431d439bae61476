"""The range of stability of a moored hull that tips into another trim before its lever vanishes."""

import pytest

import hydro
from hydro.safety.assessment import stability_criteria
from hydro.statics.body import floating_body


@pytest.mark.slow
def test_the_range_ends_where_no_trim_balances():
    case = hydro.Case(
        hull={"type": "tubes", "count": 2, "diameter": 1.016, "length": 7, "span": 2.8},
        loading={"mass": 6583.44, "center_of_gravity": [0.01656, -0.01094, 1.0487]},
        water={"density": 1050},
        stability={
            "people": {"count": 2, "mass": 100, "position": [0, -1.6, 2.2]},
            "hose": {"pull": 3000, "position": [-3, 0, 1.4]},
            "wind": {"speed": 30, "area": 8, "height": 1},
        },
        motions={"mooring": {"stiffness": [8000, 8000, 2000, 0, 0, 100000], "point": [0, 0, 1.16]}},
    )
    ratios = []
    for height in (1.0, 1.0487, 1.1):
        criteria = stability_criteria(
            floating_body(case.replace({"loading.center_of_gravity.3": height})), case.stability
        )
        ratios += [criterion.value for criterion in criteria if criterion.name == "Sudden load"]
    assert ratios[0] > ratios[1] > ratios[2] > 1
