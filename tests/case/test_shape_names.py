"""A hull shape is found by the name of its module."""

import pytest

import hydro
from hydro.case.hulls.shapes import all_shapes


def test_each_shape_is_stored_under_the_name_that_finds_it():
    stored = {name: shape.model_fields["type"].default for name, shape in all_shapes().items()}
    assert "box" in stored and list(stored) == list(stored.values())


@pytest.mark.parametrize("name", ["lofted", "shapes", "gdf", "__init__", "box.Box", "", 3, ["box"]])
def test_only_the_module_of_a_shape_is_a_type(name):
    with pytest.raises(hydro.InputError, match=r"hull\.type: is .*; give one of box, cubes, "):
        hydro.Case(hull={"type": name})
