import math

import pytest

from hydro.core.wording import significant, with_error


@pytest.mark.parametrize(
    ("value", "text"),
    [(4371.07, "4371"), (0.44304, "0.443"), (119_377, "119400"), (-0.0, "0"), (math.inf, "∞"), (None, "–")],
)
def test_significant(value, text):
    assert significant(value) == text


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (3.0042, 0.0111, "3.004 ± 0.012"),
        (3.0042, 0.0001, "3.004 ± 0.001"),
        (8863.4, 152.0, "8860 ± 160"),
        (-0.4, 20.0, "-0.4 ± 20"),
        (140.0, math.inf, "140 ± ∞"),
        (3.0042, None, "3.004"),
    ],
)
def test_an_error_is_never_rounded_down(value, error, text):
    assert with_error(value, error) == text
