"""The solver for many pieces, against a series, the dense solver and Capytaine."""

import math

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.bem.stock_capytaine import capytaine
from validation.many_bodies import farms, pile, pile_group


def test_the_series_of_one_pile_is_maccamy_and_fuchs():
    force = pile_group.forces(np.zeros(1, complex), np.ones(1), pile.DEPTH, 0.7, math.pi / 2)
    assert force[0] == pytest.approx([0, pile.force(np.array(0.7))], abs=1e-6)


@pytest.mark.slow
def test_unequal_piles_at_uneven_places_have_the_forces_of_the_series():
    radii = np.where(np.arange(7) % 3, 1.0, 0.7)
    miss, bar, _ = farms.pile_errors(farms.uneven_places(7, 2.6, 1), radii, np.array([0.8]), 35, 0.01)
    assert miss < 3e-4
    assert miss < bar


def test_reciprocity_and_energy_hold_in_staggered_rows():
    assert max(farms.invariants((3, 3), 2.2, 48).values()) < 5e-4


@pytest.fixture(scope="module")
def mixed():
    """Six cylinders of two sizes in shallow water. One is fixed, and one is listed and turned."""
    bodies = []
    for number, place in enumerate(farms.uneven_places(6, 2.4, 3)):
        radius = (1.0, 0.7)[number % 2]
        loading = {"mass": 2000 * radius**2, "center_of_gravity": [0, 0.01 * (number == 2), 0.2]}
        bodies.append(
            {
                "name": f"b{number}",
                "hull": {"type": "cylinder", "radius": radius, "height": 1.5},
                "loading": loading | {"radii_of_gyration": [0.5, 0.5, 0.6]},
                "position": [place.real, place.imag],
                "heading_deg": 25 * number,
                "damping": {mode: {"linear": 300} for mode in ("heave", "roll", "pitch")},
            }
        )
    bodies[5] = {key: bodies[5][key] for key in ("name", "hull", "position")}
    bodies[5]["support"] = {"type": "fixed", "draft": 0.6}
    waves = {"omega": [2.0], "headings_deg": [25]}
    return hydro.Case(bodies=bodies, water={"depth": 3}, waves=waves, solver={"tolerance": 0.05})


@pytest.mark.slow
def test_the_coefficients_are_those_of_the_dense_solver(mixed):
    pieces, dense = hydro.solve(mixed), farms.dense_solve(mixed)
    for name in ("added_mass", "radiation_damping", "excitation_force"):
        share, _, largest = farms.against_dense(pieces, dense, name)
        assert share > 0.95
        assert largest < 0.002


@pytest.mark.slow
def test_the_waves_and_the_drift_are_those_of_the_dense_solver(mixed, monkeypatch):
    """Three of the bodies do: one that is turned, the listed one and the fixed one."""
    monkeypatch.setattr("hydro.bem.pieces.meshing.FEWEST_PIECES", 3)
    case = mixed.replace({"bodies": [mixed.bodies[number] for number in (1, 2, 5)]})

    def results():
        field = hydro.wave_field(case, 2.0, [[-4, 1], [20, 3]])
        return field["elevation"].values, hydro.mean_drift(case)["drift_force"].values

    in_pieces = results()
    monkeypatch.setattr("hydro.bem.discretisations.suits_pieces", lambda setup: False)
    for ours, dense in zip(in_pieces, results(), strict=True):
        assert 0 < np.abs(ours - dense).max() < 0.01 * np.abs(dense).max()


@pytest.mark.slow
def test_the_many_floats_of_one_hull_are_pieces_too():
    case = hydro.Case(
        hull={"type": "tubes", "count": 12, "radius": 0.3, "length": 1.5, "span": 12},
        loading={"mass": 2500, "center_of_gravity": [0, 0, 0.5]},
        waves={"omega": [1.5], "headings_deg": [60]},
        solver={"tolerance": 0.05},
    )
    pieces, dense = hydro.solve(case), farms.dense_solve(case)
    assert not pieces["added_mass"].equals(dense["added_mass"])
    for name in ("added_mass", "radiation_damping", "excitation_force"):
        assert farms.against_dense(pieces, dense, name)[2] < 0.002


def test_fill_dataset_solves_turned_copies_and_other_bodies_as_capytaine_does():
    bodies = []
    for number in range(6):
        name, resolution = f"b{number}", (4, 3, 2) if number % 3 else (3, 3, 3)
        mesh = capytaine.mesh_parallelepiped(
            (2, 1.4, 1), (0.1, 0, -0.5), resolution=resolution, missing_sides={"top"}
        )
        dofs = capytaine.rigid_body_dofs(only=["Surge", "Heave", "Roll"], rotation_center=(0, 0, 0))
        body = capytaine.FloatingBody(mesh, dofs if number else {}).rotated_z(0.4 * number)
        bodies.append(body.translated((3.3 * (number % 3), 3.1 * (number // 3), 0), name=name))
    whole = capytaine.Multibody(bodies)
    matrix = xr.Dataset(coords={"omega": [1.5], "wave_direction": [0.4], "radiating_dof": list(whole.dofs)})
    ours = hydro.fill_dataset(matrix, whole, hydrostatics=False)
    stock = capytaine.BEMSolver(method="direct").fill_dataset(matrix, whole, hydrostatics=False)
    xr.testing.assert_equal(ours.coords.to_dataset(), stock.coords.to_dataset())
    for name in stock.data_vars:
        assert abs(ours[name] - stock[name]).max() < 0.002 * abs(stock[name]).max()


def test_too_many_modes_and_frequencies_are_refused_with_what_would_fit():
    with pytest.raises(hydro.InputError, match=r"Ask for up to 55 frequencies"):
        hydro.solve(farms.floats((10, 10), list(np.linspace(1, 2, 60)), [0]))


def test_too_little_memory_is_refused_with_the_number_that_would_fit(monkeypatch):
    monkeypatch.setattr("hydro.core.memory._installed", lambda: 5e7)
    with pytest.raises(hydro.InputError, match=r"GB of memory.*About \d+ of"):
        hydro.solve(farms.floats((10, 10), [1.0], [0]))
