"""Names of bodies and joints in any script."""

import base64

import numpy as np
import pandas as pd
import pytest

import hydro
from hydro.figures.style import new_figure
from hydro.report.page import _image_source

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
HINDI, THAI, COMBINING, COMPOSED = "पंप नाव", "ทุ่นน้ำ", "cafe\u0301", "caf\u00e9"


@pytest.mark.slow
def test_names_survive_a_run_its_file_and_an_export(box, tmp_path, without_pictures):
    bowl = {"hull": {"type": "hemisphere", "radius": 1}}  # it needs the fewest elements
    case = hydro.Case(
        bodies=[box(HINDI) | bowl, box(COMBINING, (0, 4)) | bowl],
        joints=[{"name": THAI, "type": "ball", "bodies": [HINDI, COMPOSED], "point": [0, 2, 0]}],
        waves={"omega": np.linspace(0.8, 2.6, 10)},
        solver={"tolerance": 0.5, "cross_check": False},
    )
    first = hydro.run(case, tmp_path, limits=False)
    assert list(first["body_motions"]["joints"]) == [THAI]
    assert THAI in (tmp_path / "report.html").read_text(encoding="utf-8")
    stored = hydro.load_coefficients(tmp_path / "coefficients.nc")
    assert stored["radiating_dof"].values[[2, 8]].tolist() == [f"{HINDI}__Heave", f"{COMBINING}__Heave"]
    assert (
        hydro.run(case, tmp_path / "again", coefficients=tmp_path / "coefficients.nc", limits=False) == first
    )
    hydro.export_coefficients(stored, tmp_path / "table", to="csv")
    assert f"{HINDI}__Heave" in pd.read_csv(tmp_path / "table_radiation.csv").to_numpy()


@pytest.mark.parametrize("name", [THAI, "ශ්\u200dරී", "پمپ\u200cها", "насос-2"])
def test_a_name_may_be_in_any_script(box, name):
    assert hydro.Case(bodies=[box(name)]).bodies[0].name == name


@pytest.mark.parametrize("name", ["", "\u0301a", "a \u0301", "a/b", "a  b", "a_", "a\u202eb", "a\n"])
def test_a_name_holds_nothing_but_words(box, name):
    with pytest.raises(hydro.InputError, match="letters and digits"):
        hydro.Case(bodies=[box(name)])


def test_two_ways_to_store_an_accent_are_one_name(box):
    with pytest.raises(hydro.InputError, match="is used twice"):
        hydro.Case(bodies=[box(COMBINING), box(COMPOSED, (0, 3))])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("name", "is_text"), [(HINDI, True), (THAI, True), ("насос", False)])
def test_the_browser_draws_the_names_that_a_figures_font_lacks(name, is_text):
    figure, (axes,) = new_figure()
    axes.set_title(name)
    picture = base64.b64decode(_image_source(figure).partition(",")[2]).decode()
    assert (f"{name}</text>" in picture) == is_text
