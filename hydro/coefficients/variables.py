"""The dataset's variables: their dimensions, units and meanings."""

from typing import NamedTuple


class Variable(NamedTuple):
    dims: tuple[str, ...]
    units: str
    long_name: str


MATRIX = ("influenced_dof", "radiating_dof")
RADIATION = ("omega", *MATRIX)
FORCE = ("omega", "wave_direction", "influenced_dof")
PAIRS = ("omega", "omega_2", "wave_direction", "influenced_dof")  # of a second-order force
NODE = "rational_node"  # the dimension of the solver's model between the frequencies
POINT = ("space_coordinate",)
# With several bodies these get `body` as their first dimension.
OF_EACH_BODY = ("rotation_center", "mass", "volume", "draught", "center_of_mass", "center_of_buoyancy")
# These and their errors are motions. All else with modes changes with the reference point as a force does.
MOTIONS = ("motion", "coupled_motion")

# A matrix has three units: for an entry with no, one and two rotations among its two modes.
MASS_UNITS = "kg, kg m, kg m^2"
DAMPING_UNITS = "N s/m, N s, N m s"
STIFFNESS_UNITS = "N/m, N, N m"
# A force has two: for a translation and a rotation.
FORCE_UNITS = {"waves": "N/m, N m/m", "tilt": "N/rad, N m/rad"}
DRIFT_UNITS = "N/m^2, N m/m^2"

COORDINATES = {
    "omega": Variable(("omega",), "rad/s", "Angular frequency"),
    "period": Variable(("omega",), "s", "Period"),
    "wavenumber": Variable(("omega",), "1/m", "Wavenumber"),
    "wavelength": Variable(("omega",), "m", "Wavelength"),
    "wave_direction": Variable(("wave_direction",), "rad", "Direction that the waves travel to"),
    "rho": Variable((), "kg/m^3", "Water density"),
    "g": Variable((), "m/s^2", "Gravity"),
    "water_depth": Variable((), "m", "Water depth"),
    "forward_speed": Variable((), "m/s", "Forward speed"),
    "rotation_center": Variable(POINT, "m", "Reference point of rotations and moments, water axes"),
}

_ESTIMATED = {
    "added_mass": Variable(RADIATION, MASS_UNITS, "Added mass"),
    "radiation_damping": Variable(RADIATION, DAMPING_UNITS, "Radiation damping"),
    "excitation_force": Variable(FORCE, FORCE_UNITS["waves"], "Excitation force"),
    "added_mass_zero_frequency": Variable(MATRIX, MASS_UNITS, "Added mass at zero frequency"),
    "added_mass_infinite_frequency": Variable(MATRIX, MASS_UNITS, "Added mass at infinite frequency"),
    "resonance_frequency": Variable(("resonance",), "rad/s", "Frequency of a resonance of the water"),
}

VARIABLES = {
    **_ESTIMATED,
    **{
        f"{name}_error": variable._replace(long_name=f"{variable.long_name}: estimated absolute error")
        for name, variable in _ESTIMATED.items()
    },
    "Froude_Krylov_force": Variable(FORCE, FORCE_UNITS["waves"], "Froude-Krylov force"),
    "diffraction_force": Variable(FORCE, FORCE_UNITS["waves"], "Diffraction force"),
    "hydrostatic_stiffness": Variable(MATRIX, STIFFNESS_UNITS, "Stiffness of buoyancy and weight"),
    "inertia_matrix": Variable(MATRIX, MASS_UNITS, "Inertia of the hull and its load"),
    "unsolved_modes": Variable(MATRIX, "1, m, m^2", "Its null space holds the motions that were solved"),
    "mass": Variable((), "kg", "Mass"),
    "volume": Variable((), "m^3", "Displaced volume"),
    "draught": Variable((), "m", "Draft"),
    "center_of_mass": Variable(POINT, "m", "Centre of gravity, water axes"),
    "center_of_buoyancy": Variable(POINT, "m", "Centre of buoyancy, water axes"),
    "impulse_response": Variable(("time", *MATRIX), STIFFNESS_UNITS, "Radiation impulse response"),
    "state_space_a": Variable(("state", "source_state"), "1/s", "Radiation model: state matrix"),
    "state_space_b": Variable(("state", "radiating_dof"), "SI", "Radiation model: input matrix"),
    "state_space_c": Variable(("influenced_dof", "state"), "SI", "Radiation model: output matrix"),
    "state_space_added_mass": Variable(MATRIX, MASS_UNITS, "Radiation model: added mass"),
    "state_space_stiffness": Variable(
        MATRIX, STIFFNESS_UNITS, "Radiation model: stiffness of a sump's level"
    ),
    "state_space_error": Variable(("omega",), "1", "Radiation model: largest relative misfit"),
    "rational_piece": Variable((NODE,), "1", "Rational model: number of the node's piece"),
    "rational_from": Variable((NODE,), "rad/s", "Rational model: lowest frequency of the node's piece"),
    "rational_to": Variable((NODE,), "rad/s", "Rational model: highest frequency of the node's piece"),
    "rational_omega": Variable((NODE,), "rad/s", "Rational model: frequency of the node"),
    "rational_weight": Variable((NODE,), "1", "Rational model: weight of the node"),
    "rational_radiation": Variable((NODE, *MATRIX), MASS_UNITS, "Rational model: A + iB/omega at the node"),
    "rational_excitation_force": Variable(
        (NODE, *FORCE[1:]), FORCE_UNITS["waves"], "Rational model: excitation force at the node"
    ),
    "resonance_kind": Variable(("resonance",), "", "Kind of resonance: gap or sloshing"),
    "resonance_dof": Variable(("resonance",), "", "Mode of the hull that the resonance acts on most"),
}
