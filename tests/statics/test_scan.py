"""The search for a curve's first zero."""

import math

import pytest

from hydro.statics.scan import first_zero, stations


def test_a_dip_to_zero_between_two_stations_is_found():
    """The stations are 2° apart, and this parabola is negative only from 10.7° to 11.1°."""
    zero = first_zero(lambda heel: (math.degrees(heel) - 10.9) ** 2 - 0.04, 0.0, 1.0)
    assert math.degrees(zero) == pytest.approx(10.7)


def test_the_ripples_of_a_level_curve_are_not_searched():
    """They once took most of a minute in the criteria of a hull on one slack rope."""
    asked = []

    def level(heel):
        asked.append(heel)
        return 1 + 1e-8 * math.sin(1000 * heel)

    assert first_zero(level, 0.0, 1.0) is None
    assert asked == stations(0.0, 1.0)
