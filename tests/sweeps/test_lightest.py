"""The lightest hull against a closed form, and against trying every design."""

import math
from itertools import product

import pytest
from pytest import approx

import hydro
from hydro import InputError

PLATES = {"name": "Plates", "shape": "hull", "wall_thickness": 0.004}
PUMP = {"name": "Pump", "mass": 3000, "position": [0, 0, 1.2]}
BOX = {"type": "box", "length": 4, "width": 3, "height": 1}


def barge(**tables):
    return hydro.Case(**{"hull": BOX, "loading": {"items": [PLATES, PUMP]}} | tables)


def plates(length, width, height):
    return 7850 * (length * width * height - (length - 0.008) * (width - 0.008) * (height - 0.008))


def test_the_heaviest_condition_sets_the_length():
    spares = {"name": "spares", "items": [{"mass": 1000, "position": [0, 0, 1.2]}]}
    result = hydro.lightest_hull(
        barge(stability={"min_freeboard": 0.6}, conditions=[spares]), {"hull.length": (2, 9)}
    )
    per_metre = plates(2, 3, 1) - plates(1, 3, 1)
    exact = (4000 + plates(1, 3, 1) - per_metre) / (1000 * 3 * 0.4 - per_metre)
    assert result.values == {"hull.length": approx(math.ceil(exact / 0.05) * 0.05)}
    assert (result.passed, result.steps, result.at_an_end) == (True, {"hull.length": 0.05}, ())
    assert result.mass == approx(3000 + plates(result.values["hull.length"], 3, 1))
    assert (result.governing, result.criterion.name) == ("spares", "Freeboard")


@pytest.mark.slow
def test_two_ranges_and_a_choice_come_to_the_least_mass_of_the_closed_form():
    def mass(length, width, height):
        steel = plates(length, width, height)
        draft = (3000 + steel) / (1000 * length * width)
        gm = draft / 2 + min(length, width) ** 2 / 12 / draft - (3600 + steel * height / 2) / (3000 + steel)
        return 3000 + steel if height - draft >= 0.4 and gm >= 0.8 else math.inf

    case = barge(stability={"min_freeboard": 0.4, "min_gm": 0.8})
    ranges, heights = {"hull.length": (2, 7), "hull.width": (1, 6)}, [0.8, 1.1]
    result = hydro.lightest_hull(case, ranges, choices={"hull.height": heights})
    lengths, widths = ([low + 0.05 * step for step in range(101)] for low in (2, 1))
    assert result.mass == approx(min(mass(*sizes) for sizes in product(lengths, widths, heights)), rel=1e-3)
    assert mass(*result.values.values()) == approx(result.mass)


@pytest.mark.slow
def test_a_hull_that_only_a_swing_fails_is_not_taken():
    loads = {"people": {"count": 6, "position": [0, 1, 2]}, "wind": {"moment": 2500}}
    case = barge(stability=loads | {"min_freeboard": -1, "min_reserve_buoyancy": 0})
    result = hydro.lightest_hull(case, {"hull.width": (1.5, 4)})
    assert result.criterion.name in ("Sudden load", "Gust")
    assert hydro.stability(case.replace(result.changes)).passed
    narrower = result.values["hull.width"] - result.steps["hull.width"]
    assert not hydro.stability(case.replace({"hull.width": narrower})).passed


def test_the_parts_can_move_with_the_hull():
    rope = {"point": [2, 0, 1], "anchor": [22, 0, 2], "length": 22, "axial_stiffness": 4e5}
    people = {"count": 1, "position": [1, -1.5, 2]}
    case = barge(
        lines=[rope | {"mass_per_length": 0.01, "diameter": 0.01}],
        conditions=[{"name": "visit", "stability": {"people": people}}],
    )
    sizes = {"hull.length": [6], "hull.width": [4], "hull.height": [1.5]}
    result = hydro.lightest_hull(case, choices=sizes, move_parts=True)
    moved = case.replace(result.changes).in_condition("visit")
    assert (moved.loading.items[1].position, moved.stability.people.position) == ((0, 0, 1.7), (1.5, -2, 2.5))
    assert (moved.lines[0].point, moved.lines[0].anchor) == ((3, 0, 1.5), (23, 0, 2))
    assert result.growth == (1, 0.5, 0.5) and "Caution" not in str(result)
    unmoved = hydro.lightest_hull(case, choices=sizes)
    assert unmoved.changes == unmoved.values and "may be less safe" in " ".join(str(unmoved).split())


def test_that_no_hull_passes_is_a_result():
    result = hydro.lightest_hull(barge(stability={"min_freeboard": 0.9}), {"hull.length": (0.5, 5)})
    assert (result.passed, result.values, result.criterion.name) == (False, {"hull.length": 5}, "Freeboard")
    assert "DANGER" in str(result)


def test_the_command_takes_ranges_and_choices(cli, tmp_path):
    (path := tmp_path / "raft.toml").write_text(
        'hull = { type = "tubes", count = 2, radius = 0.4, length = 4, span = 1.5 }\n'
        '[[loading.items]]\nshape = "hull"\nwall_thickness = 0.004\n'
        "[[loading.items]]\nmass = 3300\nposition = [0, 0, 0.5]\n"
    )
    answer = cli("size", path, "--vary", "hull.count=2:4", "--vary", "hull.span=1.7,2", "--json").json()
    # Two tubes displace 4 t and leave no reserve, and four overlap. The span changes no mass.
    assert (answer["passed"], answer["values"]) == (True, {"hull.span": 1.7, "hull.count": 3})
    for words in (["--mass", 1000], [], ["--vary", "hull.length=5:x"]):
        assert cli("size", path, *words).code == 2


@pytest.mark.parametrize(
    ("case", "ranges", "words"),
    [
        (barge(loading={"items": [PUMP]}), {"hull.length": (2, 6)}, 'same mass.*shape = "hull"'),
        (barge(), {"stability.min_gm": (0, 1)}, "same mass.*such as its length"),
        (barge(), {"hull.lenght": (2, 6)}, "did you mean 'length'"),
        (barge(), {"hull.length": (6, 2)}, "the lower one first"),
        (barge(), {"hull.length": (2, 4, 6)}, "two finite numbers"),
        (barge(), {"hull.length": (-6, -2)}, "No design in these ranges is valid"),
        (barge(), {}, "Nothing is varied"),
        (barge(support={"type": "fixed"}), {"hull.length": (2, 6)}, "floats freely"),
    ],
)
def test_a_wrong_request_is_refused(case, ranges, words):
    with pytest.raises(InputError, match=words):
        hydro.lightest_hull(case, ranges)


def test_a_sweep_of_the_statics_solves_nothing_and_covers_the_conditions(tmp_path, monkeypatch, inline_pool):
    monkeypatch.setattr("hydro.sweeps.run.open_pool", lambda workers, scheduler: inline_pool)
    spares = {"name": "spares", "items": [{"mass": 1000, "position": [0, 0, 1.2]}]}
    case = barge(stability={"min_freeboard": 0.6}, conditions=[spares])
    with pytest.warns(hydro.HydroWarning, match="1 of 3 designs failed"):
        study = hydro.sweep(
            case, {"hull.length": [0.5, 4, 6]}, tmp_path / "s.nc", workers=1, statics_only=True
        )
    assert "added_mass" not in study and not list((tmp_path / "s.nc.designs").glob("*.nc"))
    assert study.mass[1:].values == approx([3000 + plates(length, 3, 1) for length in (4, 6)])
    freeboard = study.sel({"criterion": "Freeboard", "hull.length": 4})
    assert float(freeboard.criterion_value) == approx(1 - (4000 + plates(4, 3, 1)) / 12000)
    assert freeboard.criterion_situation.item() == "spares: at rest"
    assert study.passed[1:].values.tolist() == [0, 1]
