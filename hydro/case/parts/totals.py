"""The rows of a parts list that add up other rows. Such a row would pass for one more part.

A row is left out only if its label and its mass both say that it is a total. If only its mass says so, it may
well be a part, as a deck that weighs as much as its two floats is. It then stays, and a warning names it.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

from hydro.core.cells import has_word
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.wording import some_of

Part = dict[str, Any]  # the values of a row by their column's key, in SI units

TOTAL = r"(sub ?|sub-|grand )?totals?|sum|итого|всего"
# A row with one of these words may also be one part, as "Pump total" may.
_TOTAL_WORDS = (
    rf"{TOTAL}|σ|∑|итог\w*|сумм(а|арн\w*)|общ(ая масса|ий вес)"
    r"|gesamt(gewicht|masse)?|(zwischen)?summe|totale|totaal|suma|somme|soma|toplam|razem|jumlah"
    r"|合计|总计|合計|कुल|รวม"
)
# These mean a total only as the whole name: a "lightweight deck" and a "deadweight anchor" are parts.
_TOTAL_NAMES = (
    r"(light ?(ship|weight)|dead ?weight|displacement|overall|all[ -]up|altogether)( mass| weight)?"
    r"|(масса |вес |водоизмещение )?порожнем|водоизмещение"
)
_SAME_MASS = 2e-3  # relative; a spreadsheet saves its totals rounded
_SAME_PLACE = 0.011  # m; a centre that is rounded to centimetres


def without_totals(path: PathLike, parts: dict[int, Part], notices: list[str]) -> dict[int, Part]:
    """The parts by their line, without the totals. It adds to `notices` what the user should check."""
    doubts: dict[int, str] = {}
    kept = _without_sums_above(path, parts, doubts, notices)
    kept = _without_sums_below(path, kept, doubts, notices)
    for line, part in kept.items():
        if _is_labelled(part):
            raise InputError(
                f"{path}, line {line}: {part['name']!r} is not the sum of the masses above it. Check the "
                "list and delete that line, or give a part another name."
            )
    for doubt in dict.fromkeys(doubts.values()):
        rows = [_named(line, part) for line, part in kept.items() if doubts.get(line) == doubt]
        if rows:
            notices.append(
                f"{path}: {doubt}: {some_of(rows)}. Such a row is counted as a part. If it is a total, "
                'delete it or name it "Total".'
            )
    return kept


def _without_sums_above(
    path: PathLike, parts: dict[int, Part], doubts: dict[int, str], notices: list[str]
) -> dict[int, Part]:
    kept: dict[int, Part] = {}
    certain: list[Part] = []  # without the rows that look like subtotals, which a later total skips
    are_all_named = True
    for line, part in parts.items():
        summed = _summed(part, reversed(kept.values())) or _summed(part, reversed(certain))
        is_sum, is_at_centre = len(summed) > 1, _is_at_centre(part, summed)
        is_twin = len(summed) == 1 and _may_be_total(summed[0])  # as "Pump 2 total" under "Pump 1 total"
        if summed and (_is_labelled(part) or (_may_be_total(part) and is_at_centre and not is_twin)):
            continue
        if is_sum and "name" not in part and are_all_named:
            notices.append(
                f"{path}, line {line} has no name and is the total of the parts above it, so it is left out."
            )
            continue
        if is_sum and _may_be_total(part):
            notices.append(
                f"{path}, {_named(line, part)} is the total of the parts above it, so it is left out. But "
                "its position is not their centre of gravity; check that it is no part."
            )
            continue
        if is_sum:
            doubts[line] = "these rows weigh as much as the rows just above them together"
        elif _may_be_total(part) and kept:
            doubts[line] = "these rows are named like totals, but are not the sum of the rows above them"
        if not (is_sum and is_at_centre):
            certain.append(part)
        kept[line] = part
        are_all_named &= "name" in part
    return kept


def _without_sums_below(
    path: PathLike, parts: dict[int, Part], doubts: dict[int, str], notices: list[str]
) -> dict[int, Part]:
    """Some lists put the total of a group at its head. Only the centre of gravity tells it from a part."""
    kept: dict[int, Part] = {}
    for line, part in reversed(parts.items()):
        summed = _summed(part, reversed(kept.values()))
        is_at_centre = _is_at_centre(part, summed)
        if summed and _is_labelled(part) and (is_at_centre or len(summed) == len(kept)):
            continue
        if len(summed) > 1 and _may_be_total(part) and is_at_centre:
            notices.append(
                f"{path}, {_named(line, part)} is the total of the parts under it, so it is left out."
            )
            continue
        if len(summed) > 1 and (is_at_centre or _may_be_total(part)):
            doubts[line] = "these rows weigh as much as the rows just under them together"
        kept[line] = part
    return dict(reversed(kept.items()))


def _named(line: int, part: Part) -> str:
    return f"line {line} ({part['name'][:40]!r})" if "name" in part else f"line {line}"


def _is_labelled(part: Part) -> bool:
    return re.match(rf"({TOTAL})\b", part.get("name", "").lower()) is not None


def _may_be_total(part: Part) -> bool:
    name = part.get("name", "").lower()
    return has_word(name, _TOTAL_WORDS) or re.fullmatch(rf"({_TOTAL_NAMES})\W*(\(.*\))?", name) is not None


def _whole_mass(part: Part) -> float:
    return float(part.get("total_mass", part.get("mass", 0.0) * part.get("count", 1)))


def _summed(total: Part, neighbours: Iterable[Part]) -> list[Part]:
    """The nearest parts that add up to the row's mass, with or without their counts; none if none do."""
    stated: float = total.get("total_mass") or total.get("mass", 0.0)
    whole, single = 0.0, 0.0
    summed: list[Part] = []
    best, least_error = 0, _SAME_MASS * stated
    for part in neighbours:
        whole += _whole_mass(part)
        single += part.get("mass", _whole_mass(part))
        if min(whole, single) > stated * (1 + _SAME_MASS):
            break
        summed.append(part)
        if (error := min(abs(whole - stated), abs(single - stated))) < least_error:
            best, least_error = len(summed), error
    return summed[:best]


def _is_at_centre(total: Part, parts: list[Part]) -> bool:
    """Whether the coordinates that the row gives are those of the parts' centre of gravity."""
    mass = sum(map(_whole_mass, parts))
    if mass <= 0:
        return False
    for axis in "xyz":
        centre = sum(_whole_mass(part) * part.get(axis, 0.0) for part in parts) / mass
        if not math.isclose(total.get(axis, centre), centre, abs_tol=_SAME_PLACE):
            return False
    return True
