"""Numbers and lists for people to read. A number gets no more digits than it deserves."""

import math
from collections.abc import Iterable

NONE = "–"
_MOST_LISTED, _LONGEST_NAME = 12, 60


def significant(value: float | None, digits: int = 4) -> str:
    """4371.07 as "4371", 0.44304 as "0.443" and 119377 as "119400"."""
    if value is None:
        return NONE
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:.0f}" if 10**digits <= abs(rounded) < 1e9 else f"{rounded:.{digits}g}"


def with_error(value: float | None, error: float | None) -> str:
    """As 3.004 ± 0.012. The error is rounded up, to two digits or to the value's fourth."""
    if not value or not error or math.isinf(value):
        return significant(value)
    if error > 10 * abs(value):
        return f"{significant(value, 2)} ± {significant(error, 2)}"
    place = max(math.floor(math.log10(error)) - 1, math.floor(math.log10(abs(value))) - 3)
    step, decimals = 10.0**place, max(-place, 0)
    shown = round(value / step) * step + 0.0, math.ceil(error / step - 1e-9) * step
    return " ± ".join(f"{number:.{decimals}f}" if abs(place) < 9 else f"{number:.4g}" for number in shown)


def rounded(value: float | None, decimals: int) -> str:
    """For a value whose round-off near zero would otherwise show."""
    return significant(value and round(value, decimals), 5)


def span(ends: tuple[float, float], digits: int = 4) -> str:
    return " to ".join(significant(end, digits) for end in ends)


def fixed(value: float | None, decimals: int) -> str:
    """With its trailing zeros, as in a column of a calculation."""
    if value is None or math.isinf(value):
        return significant(value)
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def rough(value: float) -> str:
    return significant(value, 2)


def times(margin: float) -> str:
    return f"{significant(margin, 3 if margin < 1.1 else 2)} times"


def with_unit(number: str, unit: str) -> str:
    """A degree sign follows its number without a space."""
    if unit in ("", "°"):
        return f"{number}{unit}"
    return f"{number} {unit}"


def listed(parts: list[str], word: str = "and") -> str:
    """As "a, b and c"."""
    return f" {word} ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def some_of(things: Iterable[object]) -> str:
    """A list for a message. It stays short, even for the names of a farm or the cells of a damaged file."""
    names = [str(thing)[:_LONGEST_NAME] for thing in things]
    shown = ", ".join(names[:_MOST_LISTED])
    if len(names) <= _MOST_LISTED:
        return shown
    return f"{shown} and {len(names) - _MOST_LISTED} more"


def in_a_sentence(name: str) -> str:
    """Without its first capital. A standard's name and its clause keep theirs."""
    return name if name[1:2].isupper() else name[:1].lower() + name[1:]


def uncapitalised(text: str) -> str:
    return text[0].lower() + text[1:]
