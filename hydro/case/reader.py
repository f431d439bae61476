"""Reading a case file."""

import re
import tomllib
from itertools import islice
from pathlib import Path
from typing import Any

from hydro.case.case import Case
from hydro.case.standards import is_path
from hydro.case.toml_file import read_toml
from hydro.core.arguments import as_path
from hydro.core.errors import InputError, quietly
from hydro.core.files import PathLike
from hydro.core.table import UNKNOWN_KEY, TableError

_TEXT_OR_COMMENT = re.compile(r"""\"[^"\n]*\"|'[^'\n]*'|#.*""")
_COMMENTED_HEADER = re.compile(r"^[ \t]*#+[ \t]*(?=(\[+[a-z_.]+\]+))", re.MULTILINE)
_WHOLE_NUMBER_LIST = re.compile(r"\[[-+\d,\s]+\]")
_MOST_TRIES = 50  # headers; each try reads the whole case again


def load_case(path: PathLike) -> Case:
    """Read and validate a case file.

    Parameters
    ----------
    path : str or path-like
        A TOML file, with its values in SI units. The paths inside it are relative to its own folder.

    Returns
    -------
    Case
        The case, which is immutable. `Case.replace` gives a changed copy.

    Raises
    ------
    InputError
        If the file cannot be used. The message names each wrong key, and says how to correct it.

    Examples
    --------
    >>> import hydro
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "case.toml")
    >>> hydro.init_case(path)
    >>> hydro.load_case(path).hull.type
    'tubes'
    >>> folder.cleanup()
    """
    path = as_path(path, "load_case: path")
    text, values = read_toml(path, "case file")
    folder = Path(path).absolute().parent
    try:
        case = Case(**_anchor_paths(values, folder))
    except TableError as error:
        problems = _commented_header(text, folder, error) or str(error)
        raise InputError("\n".join(f"{path}: {line}" for line in problems.splitlines())) from None
    _check_commas(path, text)
    return case


def _commented_header(text: str, folder: Path, error: TableError) -> str | None:
    """Keys under a header that still has its # land in the table before it. Without the # they are known."""
    if not (unknown := _count_unknown(error)):
        return None
    for header in islice(_COMMENTED_HEADER.finditer(text), _MOST_TRIES):
        try:
            with quietly():
                Case(**_anchor_paths(tomllib.loads(text[: header.start()] + text[header.end() :]), folder))
        except tomllib.TOMLDecodeError:
            continue
        except TableError as left:
            if _count_unknown(left) >= unknown:
                continue
        line = text.count("\n", 0, header.start()) + 1
        return f"line {line}: {header[1]} still has its #, but the keys under it do not; delete that #."
    return None


def _count_unknown(error: TableError) -> int:
    return sum(text.startswith(UNKNOWN_KEY) for _, text in error.problems)


def _check_commas(path: PathLike, text: str) -> None:
    """To TOML, [1,5, 2,5] is four whole numbers; only the spacing shows that two were meant."""
    code = _TEXT_OR_COMMENT.sub("", text)
    for numbers in _WHOLE_NUMBER_LIST.finditer(code):
        if re.search(r"\d,\d", numbers[0]) and re.search(r"\d, +[-+]?\d", numbers[0]):
            line = code.count("\n", 0, numbers.start()) + 1
            raise InputError(
                f"{path}: line {line}, `{numbers[0][:200]}`: that looks like a decimal comma; write a "
                "decimal point, or a space after each comma if they are whole numbers."
            )


def _anchor_paths(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Make the paths in the case's tables start from the folder of its file."""
    anchored = dict(table)
    for key, value in table.items():
        if isinstance(value, dict):
            anchored[key] = _anchor_paths(value, folder)
        elif key in ("bodies", "conditions") and isinstance(value, list):
            anchored[key] = [
                _anchor_paths(item, folder) if isinstance(item, dict) else item for item in value
            ]
        elif key in ("path", "items") and isinstance(value, str):
            anchored[key] = str(folder / value)
        elif key == "standards" and isinstance(value, list):
            anchored[key] = [str(folder / entry) if is_path(entry) else entry for entry in value]
    return anchored
