import pytest

from hydro.core.errors import InputError
from hydro.core.files import check_writable, write_text


def test_a_detour_through_missing_folders_makes_none(tmp_path):
    write_text(tmp_path / "missing" / ".." / "result.txt", "kept")
    assert [path.name for path in tmp_path.iterdir()] == ["result.txt"]


def test_the_check_looks_where_a_detour_ends(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="cannot be written"):
        check_writable(tmp_path / "missing" / ".." / "file" / "result.txt")
