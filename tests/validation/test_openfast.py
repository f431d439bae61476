import pytest

from hydro.core.errors import quietly
from validation import openfast
from validation.hydrodyn_driver import PROGRAM


@pytest.mark.skipif(not PROGRAM, reason="OpenFAST's hydrodyn_driver is not on the PATH")
def test_hydrodyn_returns_the_forces_of_a_heeled_barge(tmp_path):
    with quietly():
        check = openfast.Check(openfast.heeled_barge(), tmp_path, length_scale=2.0)
    wave_force, drift = check.in_waves()
    stiffness, radiation = check.forced(DT=openfast.SHORT_STEP)
    assert max(wave_force, drift, stiffness) < 1e-4  # the driver has single precision
    assert radiation < 0.02  # above this an export warns of its fit
