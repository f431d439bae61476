import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import hydro


def test_the_reference_pontoon_is_found_again_from_its_reserve(cli):
    run = cli("size", "--mass", 4371.07, "--radius", 0.4, "--count", 3, "--reserve", 0.759436, "--json")
    assert run.json()["length"] == pytest.approx(5.1, rel=1e-6)
    assert run.json()["freeboard"] == pytest.approx(0.8 - 0.443037, abs=1e-6)
    assert run.json()["waterline_breadth"] == pytest.approx(12.168946 / (3 * 5.1), rel=1e-6)


@given(reserve=st.floats(0.3, 5), count=st.integers(1, 8), density=st.floats(900, 1300))
def test_the_sized_tubes_displace_their_mass(reserve, count, density):
    size = hydro.size_tubes(mass=9000, radius=0.4, count=count, reserve=reserve, density=density)
    section, _ = quad(lambda z: 2 * math.sqrt(z * (0.8 - z)), 0, size.draft)
    assert density * count * size.length * section == pytest.approx(9000, rel=1e-7)
    assert size.draft + size.freeboard == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"reserve": 0.1}, "below the 0.3"), ({"reserve": 30}, "give 0.3"), ({"radius": 400}, "in metres")],
)
def test_doubtful_input_is_warned_of(change, words):
    with pytest.warns(hydro.HydroWarning, match=words):
        hydro.size_tubes(**{"mass": 4000, "radius": 0.4, "count": 3} | change)


@pytest.mark.parametrize("option", ["mass", "radius", "count", "reserve", "density"])
@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "1,5", "1e300"])
def test_bad_input_is_refused_by_name(cli, option, value):
    options = {"mass": 4000, "radius": 0.4, "count": 3} | {option: value}
    run = cli("size", *(f"--{name}={given}" for name, given in options.items()))
    assert (run.code, run.out) == (2, "")
    assert option in run.err


def test_the_table_has_units(cli):
    run = cli("size", "--mass", 4371.07, "--radius", 0.4, "--count", 3)
    assert "3.7683 m" in " ".join(run.out.split())  # 1.3 × 4.37107 m³ / (3π × 0.16 m²)
