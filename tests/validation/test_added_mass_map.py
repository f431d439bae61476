"""The stored map against a fresh solve, and docs/findings.md against the stored map."""

import math

import pytest

import hydro
from validation import added_mass_map as study

RESULTS = study.load()
PAGE = " ".join(study.PAGE.read_text(encoding="utf-8").split())


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_design_solved_alone_matches_its_rows():
    place = (3, 0.25, 0.7, 4.0, math.inf)
    case = study.pontoon(*place)
    stored = RESULTS[(RESULTS[study.PLACE] == place).all(axis=1)].set_index("mode")
    assert hydro.hydrostatics(case).draft == pytest.approx(0.7 * 0.8, rel=1e-4)
    for row in study.rows_of(case, hydro.solve(case)):
        expected = stored.loc[row["mode"]]
        assert abs(row["omega"] - expected.omega) <= row["omega_error"] + expected.omega_error
        assert row["paper_added_mass"] == pytest.approx(expected.paper_added_mass, rel=1e-4)


def test_the_page_says_what_the_results_say():
    several = RESULTS[RESULTS["count"] > 1]
    fits = several.assign(fits=several.frequency_miss.abs() <= 5).groupby(study.PLACE).fits.all()
    assert not fits.any() and f"In none of the {len(fits)} such hulls" in PAGE
    close = several[(several.gap <= 0.25) & (several["mode"] == "heave") & several.is_sole]
    assert (close.mass_ratio.min(), close.mass_ratio.max()) == pytest.approx((1.2, 7), abs=0.1)
    assert (close.frequency_miss.min(), close.frequency_miss.max()) == pytest.approx((4, 100), abs=1)
    assert "1.2 to 7 times" in PAGE and "4 to 100 % too high" in PAGE
    assert " ".join(study.summary(RESULTS).split()) in PAGE
