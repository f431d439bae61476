"""The constants of the corrected formula. `python -m validation.papers.corrected_fit` fits and prints them.

The sweep is the map's hulls with gaps up to half a diameter, and 150 hulls drawn at random.
"""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from hydro.dynamics.natural import RESTORED_MODES
from hydro.papers.corrected import RANGE, RaftShape, plate_volume
from validation.common import ROOT
from validation.papers.rafts import (
    DENSITY,
    Raft,
    drawn_rafts,
    mapped_rafts,
    resonances,
    store,
    sufficient_solve,
)

DATA = ROOT / "validation/data/corrected_fit.csv"
SEED, DRAWN = 1, 150
DECIMALS = 3
_START = (0.3, 1, 1, 1, 1, 1, 1, 0.5)
_SCALE = 0.04  # of the frequency; a larger miss counts less and less


def swept_rafts() -> list[Raft]:
    close = [raft for raft in mapped_rafts() if raft.count > 1 and raft.gap <= RANGE["gap"][1]]
    return close + drawn_rafts(DRAWN, SEED)


def compute() -> pd.DataFrame:
    store((row for raft in swept_rafts() for row in resonances(raft, sufficient_solve(raft))), DATA)
    return pd.read_csv(DATA)


def misses(rows: pd.DataFrame, mode: str, constants: Sequence[float]) -> np.ndarray:
    """The logarithm of the formula's frequency over the solver's: of the mode alone, and then coupled."""
    size = rows.diameter.to_numpy()
    lengths = (size * rows[name].to_numpy() for name in ("gap", "length", "draft", "depth"))
    shape = RaftShape(rows["count"].to_numpy(), size, *lengths)
    alone = coupled = rows.inertia + DENSITY * plate_volume(shape, mode, constants)
    if mode == "roll":
        by_sway = constants[-1] * rows.mass * ((rows.height - 0.5) * size) ** 2
        alone, coupled = alone + by_sway, coupled + by_sway / (1 + constants[-1])
    ratios = rows.stiffness / alone / rows.omega**2, rows.stiffness / coupled / rows.coupled_omega**2
    return np.log(np.concatenate(ratios)) / 2


def fit(results: pd.DataFrame) -> Mapping[str, tuple[float, ...]]:
    """Cauchy's loss lets the fit pass over the modes whose strongest root is a resonance of the gaps."""
    constants = {}
    for mode in RESTORED_MODES:
        miss = partial(misses, results[results["mode"] == mode], mode)
        found = least_squares(miss, _START, bounds=(0, np.inf), loss="cauchy", f_scale=_SCALE, ftol=1e-14)
        constants[mode] = tuple(found.x.round(DECIMALS).tolist())
    return constants


if __name__ == "__main__":
    print(fit(compute()))
