"""Reading the rules of a standard."""

import pickle

import pytest

import hydro

CASE = """
[hull]
type = "box"
length = 6
width = 3
height = 1
[loading]
mass = 6000
center_of_gravity = [0, 0, 0.8]
[stability]
standards = {}
"""
RULES = """
source = "the site's manual"
[[rules]]
clause = "4.1"
quantity = "area"
to_deg = 30
limit = 0.055
"""


def load(folder, standards='["site.toml"]', rules=RULES):
    (folder / "site.toml").write_text(rules, encoding="utf-8")
    (folder / "case.toml").write_text(CASE.format(standards), encoding="utf-8")
    return hydro.load_case(folder / "case.toml")


def test_rules_lie_beside_their_case_and_travel_with_it(tmp_path):
    case = load(tmp_path, '["imo-pontoon", "inland-equipment", "uk-lifting", "site.toml"]')
    (tmp_path / "site.toml").unlink()
    *_, site = case.stability.standards
    assert (site.name, site.name_of(site.rules[0])) == ("site", "Area to 30° (site 4.1)")
    assert hydro.Case(**case.model_dump()).stability == pickle.loads(pickle.dumps(case)).stability
    assert case.replace({"stability.min_gm": 1}).stability.standards == case.stability.standards


@pytest.mark.slow
@pytest.mark.parametrize(
    "standards", ['["site.toml"]', '[]\n[[conditions]]\nname = "a"\nstability.standards = ["site.toml"]']
)
def test_a_changed_limit_changes_the_key_of_a_sweeps_cache(tmp_path, standards):
    from hydro.sweeps.identity import statics_key

    cases = [load(tmp_path, standards, rules) for rules in (RULES, RULES.replace("55", "56"))]
    assert statics_key(cases[0], "") != statics_key(cases[1], "")


@pytest.mark.parametrize(
    ("standards", "message"),
    [
        (
            '["imo-ponton"]',
            "stability.standards: .*no standard named 'imo-ponton'; did you mean 'imo-pontoon'",
        ),
        ('["AS 3962"]', "give one of imo-pontoon, inland-equipment, uk-lifting. For your own rules"),
        ('"imo-pontoon"', r'should be a list; write \["imo-pontoon"\]'),
        ('["other.toml"]', "other.toml: no such file"),
        ('["imo-pontoon", "imo-pontoon"]', "two standards named 'imo-pontoon'"),
    ],
)
def test_a_wrong_standard_is_named(tmp_path, standards, message):
    with pytest.raises(hydro.InputError, match=message):
        load(tmp_path, standards)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"area"', '"aera"', r"site.toml: rules\[1\].quantity: there is no quantity named 'aera'"),
        ('"area"', '"freebord"', "did you mean 'freeboard'"),
        ('"area"', '"freeboard"', "to_deg: does not belong to the quantity freeboard"),
        ("limit", "limt", "unknown key; did you mean 'limit'"),
        ("limit = 0.055", "", "limit: is missing"),
        ("0.055", "3.05", "for 3.05 m·deg give 0.05323"),
        ("0.055", "0,055", "site.toml: line 7.*decimal comma"),
        ("0.055", "-0.055", "cannot be negative"),
        ('"area"\nto_deg = 30\nlimit = 0.055', '"range"\nlimit = 0.35', "for 0.35 rad give 20.1"),
        ('"area"\nto_deg = 30\nlimit = 0.055', '"freeboard"\nlimit = 300', "for 300 mm give 0.3"),
        ('"area"\nto_deg = 30\nlimit = 0.055', '"freeboard_lost"\nlimit = 50', "for 50 % give 0.5"),
        ('"4.1"', "4.1", 'write it in quotes, as "4.1"'),
        ("to_deg", 'loads = ["peple"]\nto_deg', "did you mean 'people'"),
        ("to_deg", "from_deg = 40\nto_deg", "give a larger heel"),
        ("to_deg", 'instead_of = "4"\nto_deg', "no rule that always applies has the clause '4'"),
        ("source", "title", "source: is missing; say where the limit was read"),
        ("[[rules]]", "[wind]\npressure = 540\n[[rules]]", "wind: acts in no rule"),
        ("[[rules]]", "[wind]\npressure = 0.54\n[[rules]]", "for 0.54 kPa give 540"),
        ("[[rules]]", "[[rule]]", "did you mean 'rules'"),
    ],
)
def test_a_wrong_rule_is_named_with_its_file(tmp_path, old, new, message):
    with pytest.raises(hydro.InputError, match=message):
        load(tmp_path, rules=RULES.replace(old, new))


def test_several_bodies_take_no_standard():
    body = {
        "name": "raft",
        "hull": {"type": "box", "length": 4, "width": 2, "height": 1},
        "loading": {"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
    }
    with pytest.raises(hydro.InputError, match=r"stability.standards: .*one hull that floats"):
        hydro.Case(bodies=[body], stability={"standards": ["imo-pontoon"]})
