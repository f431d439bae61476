"""Coefficients of hulls from files, against the same hulls generated from their dimensions."""

import numpy as np
import pytest

import hydro

WAVES = {"omega": [1.5, 2.5, 3.5], "headings_deg": [120]}
QUANTITIES = ("added_mass", "radiation_damping", "excitation_force")


def assert_agree(first, second, faceting=0.0):
    """Within the sum of their stated errors, each of which is within the tolerance."""
    for name in QUANTITIES:
        allowed = first[f"{name}_error"] + second[f"{name}_error"] + 1e-6 * np.abs(second[name]).max()
        allowed += faceting * np.abs(second[name]).max("omega")
        assert (np.abs(first[name] - second[name]) <= allowed).mean() > 0.95, name
    assert first.tolerance_met.all()


def test_a_wetted_box_of_ten_triangles(make, hull_of):
    loading = {"mass": 8000, "center_of_gravity": [0, 0, 0.6]}
    generated = hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 2}, loading=loading, waves=WAVES
    )
    from_file = hydro.Case(hull=hull_of(make.box(high=(2, 1, 0))[:-1]), waves=WAVES)
    assert_agree(hydro.solve(from_file), hydro.solve(generated))


@pytest.mark.slow
def test_the_reference_pontoon_as_slivers(make, hull_of):
    faces = np.concatenate([make.tube(center=(0, y, 0.4), sides=96) for y in (-0.9, 0, 0.9)])
    tables = {"loading": {"mass": 4371.07, "center_of_gravity": [0, 0, 0.6]}, "waves": WAVES}
    tubes = {"type": "tubes", "count": 3, "radius": 0.4, "length": 5.1, "span": 1.8}
    from_file = hydro.Case(hull=hull_of(make.binary_stl(faces), waterline=None), **tables)
    # The prism has so much less volume than the tube, which no error bar covers.
    assert_agree(hydro.solve(from_file), hydro.solve(hydro.Case(hull=tubes, **tables)), faceting=6.6 / 96**2)


@pytest.mark.slow
def test_too_many_faces_to_solve_as_given_are_refused_with_the_memory_needed(make, hull_of):
    faces = make.box(high=(2, 1, 0), cells=(125, 125, 20))[: -(125**2)]
    case = hydro.Case(hull=hull_of(make.binary_stl(faces)), waves=WAVES, solver={"refine": False})
    with pytest.raises(hydro.InputError, match=r"\d GB.*refine = true"):
        hydro.solve(case)
