"""The lines, cells and numbers of a table, as spreadsheets, loggers and people save it."""

import csv
import re
import unicodedata

from hydro.core.files import PathLike, read_text

DELIMITERS = (";", "\t", "|", ",", " ")  # the comma comes late, because it may be a decimal mark
NO_VALUE = ("", "-", "nan", "na", "n/a", "#n/a", "null", "none")
_QUOTED_CELL = re.compile(r'(?<![^\n;,\t|])"(?:[^"]|""){0,2000}+"(?![^\n;,\t|])')
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")


def lines_of(path: PathLike, max_megabytes: float) -> list[str]:
    """A file's lines, with plain signs for typographic ones, and each row on the line where it starts."""
    text = read_text(path, max_megabytes, code_pages=True).replace("º", "°").replace("\ufeff", "")
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    if '"' not in text:
        return text.split("\n")
    # Until the text is split, a carriage return stands for a line break inside a cell.
    lines = []
    for row in _QUOTED_CELL.sub(_held_together, text).split("\n"):
        lines += [row.replace("\r", " ")] + [""] * row.count("\r")
    return lines


def _held_together(cell: re.Match[str]) -> str:
    """Stray quotes, such as ditto marks, may enclose whole rows of numbers. Those stay rows."""
    if re.search(r"([;,\t|]) *[-+]?[\d.,]+ *\1", cell[0]):
        return cell[0]
    return cell[0].replace("\n", "\r")


def cells_of(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.split(r"(?<!,)\s+(?![\s(\[])", line.strip())
    if '"' in line and len(line) < csv.field_size_limit():
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    return [cell.strip() for cell in line.split(delimiter)]


def plain_number(cell: str) -> float | None:
    """Read a number with either decimal mark, and with spaces or apostrophes between thousands."""
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    bare = re.sub(r"(?<=\d)[ '’](?=\d{3})", "", cell.lstrip("'"))
    return float(bare.replace(",", ".")) if _NUMBER.fullmatch(bare) else None


def has_word(heading: str, pattern: str) -> bool:
    """Whether `pattern` stands in the heading with no letter on either side."""
    return re.search(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", heading) is not None


def number_and_unit(cell: str) -> tuple[float, str] | None:
    """Split a cell such as "1 800 kg". The unit is in lower case, and empty after a plain number."""
    if (number := plain_number(cell)) is not None:
        return number, ""
    parts = re.fullmatch(r"([-+'’\d., ]+)((?:[^\W\d_]|[×%]).*)", cell)
    if parts is None or (number := plain_number(parts[1].strip())) is None:
        return None
    return number, parts[2].lower()


def may_be_thousands(digits: str) -> bool:
    """Whether the digits are like "1,800", which is 1.8 in one country and 1800 in another."""
    return re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", digits) is not None
