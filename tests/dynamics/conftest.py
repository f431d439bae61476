from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.coefficients.schema import with_variables

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="session")
def reference_case():
    return hydro.load_case(EXAMPLES / "reference.toml")


@pytest.fixture(scope="session")
def paper_model(reference_case):
    """Constant added mass and no damping, with rotations about the centre of gravity."""
    coefficients = hydro.analytic_coefficients(reference_case)
    return hydro.move_reference_point(coefficients, coefficients["center_of_mass"].values)


@pytest.fixture(scope="session")
def solved_reference(reference_case):
    omega = {"start": 0.2, "stop": 4.4, "count": 22}
    return hydro.solve(reference_case.replace({"waves.omega": omega, "solver.tolerance": 0.5}))


@pytest.fixture(scope="session")
def with_entries():
    """A dataset with entries of A and B replaced: `with_entries(ds, added_mass={(3, 3): values})`."""

    def replaced(coefficients, **matrices):
        changed = {name: coefficients[name].values.copy() for name in matrices}
        for name, entries in matrices.items():
            for (row, column), values in entries.items():
                changed[name][:, row, column] = changed[name][:, column, row] = values
        return with_variables(coefficients, changed)

    return replaced


@pytest.fixture(scope="session")
def decay_record():
    """Times (s) and angles (rad) of x'' + 2ζω·x' + β·x'|x'| + ω²(x + γx³) = 0, released from `start`."""
    from scipy.integrate import solve_ivp

    def record(omega=3.2, ratio=0.03, quadratic=0.4, cubic=0.0, start=0.2, step=0.04, duration=16.0):
        def slope(_, state):
            x, v = state
            return v, -2 * ratio * omega * v - quadratic * v * abs(v) - omega**2 * (x + cubic * x**3)

        time = np.arange(0, duration, step)
        return time, solve_ivp(slope, (0, duration), [start, 0], "DOP853", time, rtol=1e-9, atol=1e-12).y[0]

    return record
