import re

import hydro


def test_init_writes_a_case_that_passes_its_own_criteria(cli, tmp_path):
    path = tmp_path / "новая папка" / "case.toml"
    assert cli("init", path, "--json").json() == {"output": str(path)}
    assert hydro.stability(hydro.load_case(path)).passed


def test_every_optional_line_is_valid_without_its_comment_mark(tmp_path):
    hydro.init_case(tmp_path / "case.toml")
    text = (tmp_path / "case.toml").read_text(encoding="utf-8")
    (tmp_path / "all.toml").write_text(re.sub(r"(?m)^# (?=\[|\w+ = )", "", text), encoding="utf-8")
    case = hydro.load_case(tmp_path / "all.toml")
    assert case.sump.width == 8 and case.motions.sea and case.stability.hose and len(case.waves.omega) == 100


def test_init_never_replaces_a_file(cli, tmp_path):
    (tmp_path / "case.toml").write_text("an evening's work")
    result = cli("init", tmp_path / "case.toml")
    assert result.code == 2 and "exists already" in result.err
    assert (tmp_path / "case.toml").read_text() == "an evening's work"
