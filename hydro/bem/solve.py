"""From a case to its dataset of coefficients."""

import numpy as np
import xarray as xr

from hydro.bem.engines import method_for
from hydro.bem.problem import Problem
from hydro.case.case import Case
from hydro.coefficients.frequencies import frequencies
from hydro.coefficients.schema import build_dataset
from hydro.statics.body import floating_body


def solve(case: Case) -> xr.Dataset:
    """Added mass, damping and wave forces of a case by boundary elements."""
    body = floating_body(case)
    omega = frequencies(case, body)
    method = method_for(case, omega[-1])
    panels = case.hull.panels(body.pose, 2, np.inf)
    point = np.array(case.solver.reference_point)
    engine = method.build(Problem(panels, case.water, np.radians(case.waves.headings_deg), point))
    solutions = engine.solve(omega.tolist())
    radiation = np.array([solution.radiation for solution in solutions])
    return build_dataset(
        case,
        body,
        omega,
        method="boundary elements",
        attrs={"panels": panels.count},
        added_mass=radiation.real,
        radiation_damping=omega[:, None, None] * radiation.imag,
        Froude_Krylov_force=[solution.froude_krylov for solution in solutions],
        diffraction_force=[solution.diffraction for solution in solutions],
        added_mass_infinite_frequency=engine.added_mass_limit(np.inf),
        added_mass_zero_frequency=engine.added_mass_limit(0.0) if np.isinf(case.water.depth) else None,
    )
