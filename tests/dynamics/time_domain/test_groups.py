import math

import numpy as np
import pytest

import hydro
from hydro.case.excitation import WAVES
from hydro.case.simulation import WaveGroup
from hydro.dynamics.spectra import Spectrum
from hydro.dynamics.time_domain.groups import deviations_for, group_harmonics, probability_of
from hydro.dynamics.time_domain.waves import Harmonics


@pytest.mark.parametrize("ratio", [0.02, 0.08])
def test_the_group_swings_its_oscillator_to_so_many_standard_deviations(ratio):
    """In white noise of density S, x'' + 2ζω·x' + ω²·x = η has the variance π·S/(4ζω³)."""
    natural, white = 2.0, Spectrum(np.linspace(0.01, 12, 4000), np.full(4000, 0.3), WAVES)
    group = WaveGroup(period=math.pi, deviations=4, time=150, waves=1 / (2 * math.pi * ratio), phase_deg=90)
    omega, amplitudes = group_harmonics(white, white.omega, group)
    response = amplitudes / (natural**2 - omega**2 - 2j * ratio * natural * omega)
    swing = np.abs(Harmonics(omega, response, 0.0)(np.linspace(140, 160, 4001))).max()
    assert swing == pytest.approx(4 * math.sqrt(math.pi * 0.3 / (4 * ratio * natural**3)), rel=0.01)


def test_the_most_probable_largest_wave_is_exceeded_in_63_percent_of_storms():
    assert probability_of(math.sqrt(2 * math.log(1000)), 1000) == pytest.approx(1 - 1 / math.e)
    assert probability_of(deviations_for(0.01, 3000), 3000) == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"group": {"period": 2, "deviations": 4, "time": 30}}, "there is no .motions.sea"),
        ({"loads": ["hose"], "loads_towards_deg": 90}, "has no hose"),
        ({"loads": ["people"], "loads_towards_deg": 90, "gust_time": 5}, "leaves out the wind"),
        ({"hose_towards_deg": 90}, "needs the loads"),
    ],
)
def test_keys_that_lack_their_load_or_their_sea_are_refused(reference, keys, message):
    loads = {"wind": {"moment": 100}, "people": {"count": 1, "position": [0, 0, 2]}}
    with pytest.raises(hydro.InputError, match=message):
        hydro.simulate(reference.replace({"stability": loads, "simulation": keys}))
