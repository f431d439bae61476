"""Other ways to give a value, and slips of unit or of key."""

import math

import pytest

import hydro

TUBES = {"type": "tubes", "count": 4, "length": 6, "span": 2.4}
LOADING = {"mass": 3900, "center_of_gravity": [0, 0, 0.65]}


@pytest.fixture(scope="module")
def case():
    return hydro.Case(hull=TUBES | {"radius": 0.265}, loading=LOADING, waves={"omega": [1.0]})


@pytest.mark.parametrize(
    "hull",
    [
        lambda size: TUBES | size,
        lambda size: {"type": "frame", "length": 6, "width": 4} | size,
        lambda size: {"type": "cylinder", "height": 1} | size,
        lambda size: {"type": "hemisphere"} | size,
        lambda size: {"type": "free_tubes", "tubes": [{"length": 6, "center": [0, 0, 0.265]} | size]},
    ],
)
def test_a_diameter_is_twice_the_radius(hull):
    by_diameter, by_radius = (hull(size) for size in ({"diameter": 0.53}, {"radius": 0.265}))
    assert hydro.Case(hull=by_diameter, loading=LOADING) == hydro.Case(hull=by_radius, loading=LOADING)


def test_a_copy_takes_either_form(case):
    assert case.replace({"hull.diameter": 0.6}).hull.radius == 0.3
    for periods in ([1, 2, 4], {"start": 1, "stop": 4, "count": 4}):
        omega = case.replace({"waves.periods": periods}).waves.omega
        assert (omega[0], *omega[-2:]) == pytest.approx((math.pi / 2, math.pi, 2 * math.pi))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hull.diameter": -1}, r"hull\.diameter: is -1"),
        ({"hull": TUBES | {"diameter": 0.5, "radius": 0.25}}, "keep one of the two"),
        ({"hull": {"type": "box", "length": 1, "width": 1, "height": 1, "diameter": 1}}, "unknown key"),
        ({"waves": {"periods": [2], "omega": [3]}}, "keep one of the two"),
        ({"waves.periods": [0, 2]}, r"waves\.periods\[1\]: is 0"),
        ({"waves.periods": [2, 2]}, r"waves\.periods: holds 2 twice"),
        ({"waves.period": [2]}, "did you mean 'periods'"),
        ({"waves.headings": [0]}, "did you mean 'headings_deg'"),
        ({"hull.spacing": 0.8}, "not the spacing"),
        ({"hull.depth": 0.8}, r"hull\.depth: unknown key; the keys are"),
        ({"sump": {"length": 9, "width": 8, "depth": 2}}, r"water\.depth"),
        ({"water.length": 9}, r"add the line \[sump\]"),
        ({"stability.min_reserve_buoyancy": 30}, "for 30 % give 0.3"),
        ({"motions.damping.roll": {"ratio": 5}}, "for 5 % give 0.05"),
        ({"loading.center_of_gravity.3": 650}, r"center_of_gravity: .*millimetres"),
        ({"loading.center_of_gravity.3": 65}, r"center_of_gravity: .*centimetres"),
        ({"loading.radii_of_gyration": [750, 1300, 1400]}, r"radii_of_gyration: .*millimetres"),
        ({"loading": {"items": [{"mass": 3900, "position": [900, 0, 0]}]}}, r"items\[1\]\.position"),
        ({"stability.people": {"count": 2, "position": [0, -800, 1800]}}, r"people\.position: .*metres"),
        ({"stability.min_freeboard": 100}, r"min_freeboard: .*millimetres"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_slip_is_named(case, changes, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.hydrostatics(case.replace(changes))


@pytest.mark.parametrize(
    ("lines", "header"), [(["length = 12", "width = 8"], "sump"), (["peak_period = 1.8"], r"motions\.sea")]
)
def test_a_header_that_keeps_its_hash_is_named(tmp_path, lines, header):
    hydro.init_case(path := tmp_path / "case.toml")
    text = path.read_text(encoding="utf-8")
    for line in lines:
        text = text.replace(f"# {line}", line)
    path.write_text(text, encoding="utf-8")
    with pytest.raises(hydro.InputError, match=rf"line \d+: \[{header}\] still has its #"):
        hydro.load_case(path)


def test_the_fence_of_a_copied_example_is_named(tmp_path):
    (tmp_path / "case.toml").write_text('```toml\nname = "Raft"\n```\n')
    with pytest.raises(hydro.InputError, match=r"line 1.*is no part of a case"):
        hydro.load_case(tmp_path / "case.toml")
