"""The validation's cases. A claim that is not listed here must be reproduced."""

import pytest

import hydro
from validation.coefficients import reference
from validation.common import ROOT
from validation.papers import paper_a, paper_b, paper_c, paper_d, paper_e
from validation.papers.parts_list import resized
from validation.papers.verdicts import MISPRINTED, REPRODUCED, UNDETERMINED, WRONG, number


def printed_with(verdict, checks):
    return [check.printed for check in checks if check.verdict == verdict]


def test_a_number_is_reproduced_to_its_last_digit_only():
    verdicts = [number("", "1.780", ours).verdict for ours in (1.7788, 1.7791, 1.7809, 1.7812)]
    assert verdicts == [MISPRINTED, REPRODUCED, REPRODUCED, MISPRINTED]


def test_paper_a():
    checks = paper_a.checks()
    faults = [(check.printed, check.ours) for check in checks if check.verdict == MISPRINTED]
    assert faults == [("1.784", "1.7203"), ("1.109", "1.0456"), ("11.15", "11.827")]
    assert printed_with(WRONG, checks) == ["3.5"]


def test_paper_b():
    checks = paper_b.checks(hydro.solve(reference.case_for("deep").replace({"solver.tolerance": 0.1})))
    assert printed_with(REPRODUCED, checks) == ["symmetric", "uncoupled"]
    heave = next(check for check in checks if check.claim.startswith("M33 = "))
    assert (heave.printed, float(heave.ours)) == ("4371", pytest.approx(8858, rel=0.05))


def test_paper_b_holds_for_one_long_tube_at_infinite_frequency():
    assert paper_b.long_tube_added_mass(tolerance=0.1) == pytest.approx(1, abs=0.03)


@pytest.mark.slow
def test_paper_c():
    checks = paper_c.checks()
    assert printed_with(MISPRINTED, checks) == ["1", "0.227", "0.553"]
    assert printed_with(WRONG, checks) == ["0 and 0, by (3.2)", "2.186, by (3.15)", "9 to 9.155", "2", "1"]
    undetermined = ["0.475", "0.5", "nearly equal", "3", "2.5", "2.35 to 2.75", "0.54", "0.232"]
    assert printed_with(UNDETERMINED, checks) == undetermined
    assert "9.01583 to 9.02072" in [check.ours for check in checks]


def test_the_resized_pontoon_is_the_example_at_its_own_size():
    example = hydro.load_case(ROOT / "examples/pontoon.toml").loading.totals()
    rebuilt = resized(0.4, 5.1, 1.8).loading.totals()
    assert rebuilt.mass == pytest.approx(4371.07, abs=0.05)
    assert rebuilt.inertia == pytest.approx(example.inertia, rel=1e-4, abs=1e-6)


def test_paper_d():
    checks = paper_d.checks([paper_d.platform(name) for name in paper_d.PLATFORMS])
    assert [check.verdict for check in checks] == [REPRODUCED] * 4 + [MISPRINTED] * 2


def test_paper_e():
    assert {check.verdict for check in paper_e.checks()} == {REPRODUCED}


def test_reference_statics():
    for name, exact, ours in reference.statics():
        assert ours == pytest.approx(exact, rel=1e-4, abs=2e-4 if "GZ" in name else 0), name
