"""The tables [[conditions]]: each is a change of the case, and resolves to a case of its own."""

import difflib
import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar

from pydantic import Field, field_validator

from hydro.case.bodies import check_count, check_once
from hydro.case.lines import AppliedForce, Line, names_of
from hydro.case.loading import LONGEST_NAME, Item, Items, Name, Tank
from hydro.case.shore import GANGWAY
from hydro.case.stability import Stability
from hydro.core.table import Number, Table, TableError

if TYPE_CHECKING:
    from hydro.case.case import Case

MAX_CONDITIONS = 50
AS_GIVEN = "as given"  # the case without any change, unless a condition gives that a name
_MOST_LISTED = 30  # names in a message

Tied = TypeVar("Tied", Line, AppliedForce)


class LoadingCondition(Table):
    """One state that the pontoon is in at some time, [[conditions]]. Each starts from the case as given.

    Attributes
    ----------
    name
        For the results. A condition with nothing but a name is the case as given.
    without
        The names of the items, tanks, lines and forces that are absent, or "gangway".
    items
        Parts that are added; or the path of a CSV file that lists them.
    fill
        By name, how full a tank is, from 0 to 1. A pipe among the items is filled with 1, and a hose among
        the lines is drained with 0.
    ice
        Its thickness (m) on what the case's [ice] names.
    water_level
        Above that of the case (m). The bottom, the bank, the anchors and the gangway's hinge stay.
    stability
        The keys of [stability] that differ. False removes a load or a limit.
    """

    name: Annotated[str, Field(max_length=100)]
    without: tuple[Name, ...] = ()
    items: Items = ()
    fill: dict[Name, Annotated[Number, Field(ge=0, le=1)]] = Field(default_factory=dict)
    ice: Annotated[Number, Field(ge=0)] = 0.0
    water_level: Annotated[Number, Field(ge=-1000, le=1000)] = 0.0
    stability: dict[str, Any] = Field(default_factory=dict)

    _hints: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("drained", "drain", "full", "filled", "tanks"), 'give fill = { "Its name" = 0 }.'),
        **dict.fromkeys(("with", "add", "added", "loading"), "list the parts that are added in `items`."),
        **dict.fromkeys(("remove", "removed"), "name the parts that are absent in `without`."),
        **dict.fromkeys(("people", "hose", "wind", "lift"), "it is a load; give it inside `stability`."),
        **dict.fromkeys(("depth", "water", "level"), "give water_level, the rise of the water in m."),
    }

    @field_validator("name")
    @classmethod
    def _check_name(cls, name: str) -> str:
        if not name.strip() or any(unicodedata.category(sign) == "Cc" for sign in name):
            raise ValueError(f"is {name!r}; give the condition a name on one line, such as 'maintenance'.")
        return name.strip()

    @field_validator("stability")
    @classmethod
    def _read_standards(cls, stability: dict[str, Any]) -> dict[str, Any]:
        """Read the files now, so that the case holds the rules themselves and a cache sees a change."""
        if "standards" not in stability:
            return stability
        return stability | {"standards": list(Stability(standards=stability["standards"]).standards)}

    @field_validator("ice")
    @classmethod
    def _check_metres(cls, ice: float) -> float:
        if ice >= 1:
            raise ValueError(f"is {ice:g} m thick; give it in metres, so for {ice:g} mm give {ice / 1000:g}.")
        return ice

    @property
    def changes_nothing(self) -> bool:
        return not any(getattr(self, key) for key in type(self).model_fields if key != "name")


def condition_names(case: "Case") -> list[str]:
    """List the names. The first is that of the case as given, which is always judged."""
    unchanged = [condition.name for condition in case.conditions if condition.changes_nothing]
    first = unchanged[0] if unchanged else AS_GIVEN
    return [first, *(condition.name for condition in case.conditions if condition.name != first)]


def cases_by_condition(case: "Case") -> dict[str, "Case"]:
    """Make the case of each condition, starting with the case as given."""
    if not case.conditions:
        return {AS_GIVEN: case}
    return {name: named_condition(case, name) for name in condition_names(case)}


def named_condition(case: "Case", name: str) -> "Case":
    for condition in case.conditions:
        if _is_same(condition.name, name):
            return changed_by(case, condition)
    if _is_same(name, AS_GIVEN):
        return case.replace({"conditions": ()})
    raise TableError([("", _unknown(name, "loading condition", condition_names(case)))])


def check_conditions(case: "Case") -> None:
    """Every condition must resolve to a valid case, so that a wrong name is told before any work."""
    if not case.conditions:
        return
    if case.bodies or case.support or case.modes or case.loading is None:
        raise TableError(
            [("conditions", "are for one rigid hull that floats with a [loading]; write a case for each.")]
        )
    check_count("conditions", len(case.conditions), MAX_CONDITIONS, "loading conditions")
    names = [condition.name for condition in case.conditions]
    if not any(condition.changes_nothing for condition in case.conditions):
        names.insert(0, AS_GIVEN)
    check_once("conditions", [_plain(name) for name in names])
    for number, condition in enumerate(case.conditions, 1):
        try:
            changed_by(case, condition)
        except TableError as error:
            raise TableError([_in_entry(number, *problem) for problem in error.problems]) from None
    _check_iced_parts(case)


def _in_entry(number: int, key: str, text: str) -> tuple[str, str]:
    """A problem of the changed case may be with a key that the condition does not have."""
    if key.partition(".")[0].partition("[")[0] in LoadingCondition.model_fields:
        return f"conditions[{number}].{key}", text
    return f"conditions[{number}]", f"in this condition, {key}: {text}"


def changed_by(case: "Case", condition: LoadingCondition) -> "Case":
    """The case in that condition. It has no conditions of its own."""
    _check_names(case, condition)
    changes: dict[str, Any] = {"conditions": ()}
    if condition.without or condition.items or condition.fill or condition.ice:
        changes |= _loading_in(case, condition)
    if condition.without or condition.fill:
        changes["lines"] = [_filled_hose(line, condition) for line in _kept(case.lines, "line", condition)]
        changes["forces"] = _kept(case.forces, "force", condition)
    if _is_among(GANGWAY, condition.without):
        changes["gangway"] = None
    if condition.stability:
        changes["stability"] = _stability_in(case.stability, condition.stability)
    return at_water_level(case.replace(changes), condition.water_level)


def at_water_level(case: "Case", level: float) -> "Case":
    """Raise the water by `level` (m). The water axes rise with it, so what stays is lower in them."""
    if level == 0:
        return case
    if case.water.depth + level <= 0:
        problem = f"is {level:g} m, which leaves no water, as water.depth is {case.water.depth:g} m"
        raise TableError([("water_level", f"{problem}; give the change of the level, in metres.")])
    changes: dict[str, Any] = {"water.depth": case.water.depth + level}
    for number, line in enumerate(case.lines, 1):
        changes[f"lines.{number}.anchor.3"] = line.anchor[2] - level
    if case.bank is not None:
        changes["bank.point.3"] = case.bank.point[2] - level
    if case.gangway is not None and case.gangway.hinge is not None:
        changes["gangway.hinge.3"] = case.gangway.hinge[2] - level
    return case.replace(changes)


def _check_names(case: "Case", condition: LoadingCondition) -> None:
    assert case.loading is not None
    parts = [item.name for item in case.loading.items if item.name]
    parts += [tank.name for tank in case.loading.tanks if tank.name] + names_of(case.lines, "line")
    removable = parts + names_of(case.forces, "force")
    if case.gangway:
        removable.append(GANGWAY)
    for name in condition.without:
        if not _is_among(name, removable):
            text = _unknown(name, "item, tank, line or force", removable)
            if _is_among(name, Stability.model_fields):
                text = f"{name!r} is a load of [stability]; remove it with stability = {{ {name} = false }}."
            elif case.loading.mass is not None:
                text += " The totals of [loading] have no names; list the parts as [[loading.items]]."
            raise TableError([("without", text)])
    added = [item.name for item in condition.items if item.name]
    for name in condition.fill:
        if not _is_among(name, parts + added):
            raise TableError([("fill", _unknown(name, "tank, pipe or hose", parts + added))])
        if _is_among(name, condition.without) and not _is_among(name, added):
            raise TableError([("fill", f"{name!r} is also in `without`; name it in one of the two.")])


def _loading_in(case: "Case", condition: LoadingCondition) -> dict[str, Any]:
    loading = case.loading
    assert loading is not None
    items = [item for item in loading.items if not _is_among(item.name, condition.without)]
    changes_items = bool(condition.items) or len(items) < len(loading.items)
    items += condition.items
    if not items and loading.mass is None:
        raise TableError([("without", "removes every part; keep those of the hull itself.")])
    tanks = _tanks_in(loading.tanks, condition, changes_items=changes_items)
    # A tank's shell or a hose's end may be an item of the same name.
    others = [*(tank.name for tank in loading.tanks), *names_of(case.lines, "line")]
    pipes = [item for item in items if not _is_among(item.name, others)]
    items += _ice_in(case, condition, items) + _water_in_pipes(pipes, condition, case.water.density)
    return {"loading.items": items, "loading.tanks": tanks, "loading.items_on_top": loading.mass is not None}


def _tanks_in(tanks: Iterable[Tank], condition: LoadingCondition, *, changes_items: bool) -> list[Tank]:
    """A tank without a position may change only together with the items, which hold its liquid's weight."""
    kept = []
    for tank in tanks:
        lacks_weight = tank.position is None and not changes_items
        fill = _fill_of(tank.name, condition)
        if _is_among(tank.name, condition.without):
            if lacks_weight and tank.fill > 0:
                _refuse_without_weight(tank, "without")
        elif fill is None:
            kept.append(tank)
        else:
            if lacks_weight and fill != tank.fill:
                _refuse_without_weight(tank, "fill")
            kept.append(tank.model_copy(update={"fill": fill}))
    return kept


def _refuse_without_weight(tank: Tank, key: str) -> None:
    problem = f"the tank {tank.name!r} has no position, so the weight of its liquid would not change"
    raise TableError([(key, f"{problem}; give the tank its position, and take its liquid out of the rest.")])


def _water_in_pipes(items: Iterable[Item], condition: LoadingCondition, density: float) -> list[Item]:
    water = []
    for item in items:
        if (fill := _fill_of(item.name, condition)) is None:
            continue
        if item.shape != "tube" or not item.length or item.radius is None:
            problem = f"the item {item.name!r} is no pipe"
            raise TableError(
                [("fill", f'{problem}; give it shape = "tube", with its radius and its length.')]
            )
        if fill != 1:
            advice = "To drain it, list its water as an item of its own, and name that in `without`."
            raise TableError(
                [("fill", f"the pipe {item.name!r} is listed empty, and takes only 1. {advice}")]
            )
        wall = item.wall_thickness or 0.0
        radius, length = item.radius - wall, item.length
        if item.closed:
            length -= 2 * wall
        water.append(
            Item(
                name=f"Water in {item.name}"[:LONGEST_NAME],
                mass=density * math.pi * radius**2 * length,
                shape="cylinder",
                radius=radius,
                length=length,
                outline=False,
                **item.model_dump(include={"count", "position", "positions", "axis"}),
            )
        )
    return water


def _ice_in(case: "Case", condition: LoadingCondition, items: Iterable[Item]) -> list[Item]:
    if not condition.ice:
        return []
    if case.ice is None:
        advice = "add [ice] with surfaces = [{ area = 12, position = [0, 0, 1] }], or with parts = [names]."
        raise TableError([("ice", f"the case names no surface for the ice; {advice}")])
    covered = [item for item in items if _is_among(item.name, case.ice.parts)]
    for item in covered:
        if item.shape in ("point", "hull") or not item.outline:
            advice = "make it a box, a cylinder or a tube, or give its area in ice.surfaces."
            raise TableError([("ice", f"the item {item.name!r} has no outline of its own; {advice}")])
    return case.ice.as_items(condition.ice, covered)


def _check_iced_parts(case: "Case") -> None:
    """A part may be aboard in one condition only."""
    if case.ice is None:
        return
    assert case.loading is not None
    items = [*case.loading.items, *(item for condition in case.conditions for item in condition.items)]
    names = [item.name for item in items if item.name]
    for name in case.ice.parts:
        if not _is_among(name, names):
            raise TableError([("ice.parts", _unknown(name, "item", names))])


def _kept(parts: Sequence[Tied], kind: str, condition: LoadingCondition) -> list[Tied]:
    """Keep the lines or forces that are not absent.

    One without a name keeps the number it has in the case.
    """
    named = zip(names_of(parts, kind), parts, strict=True)
    return [
        part.model_copy(update={"name": name})
        for name, part in named
        if not _is_among(name, condition.without)
    ]


def _filled_hose(line: Line, condition: LoadingCondition) -> Line:
    if (fill := _fill_of(line.name or "", condition)) is None:
        return line
    if line.contents_per_length is None:
        advice = "give it contents_per_length, the part of its mass_per_length that can drain (kg/m)."
        raise TableError([("fill", f"the contents of the line {line.name!r} are not known; {advice}")])
    drained = (1 - fill) * line.contents_per_length
    contents, mass = line.contents_per_length - drained, line.mass_per_length - drained
    return line.model_copy(update={"mass_per_length": mass, "contents_per_length": contents})


def _stability_in(stability: Stability, changes: Mapping[str, Any]) -> Stability:
    """Change the table key by key, also inside a load. A load in another form replaces the case's."""
    values = {key: getattr(stability, key) for key in stability.model_fields_set}
    for key, value in changes.items():
        current, field = values.get(key), Stability.model_fields.get(key)
        if value is False and field is not None and field.default is None:
            value = None
        elif isinstance(value, dict) and isinstance(current, Table):
            value = _merged(current, value)
        values[key] = value
    try:
        return Stability(**values)
    except TableError as error:
        raise TableError([(f"stability.{key}".rstrip("."), text) for key, text in error.problems]) from None


def _merged(load: Table, changes: dict[str, Any]) -> Table | dict[str, Any]:
    """Make the load with the changes, or else from the changes alone.

    If neither is valid, the merged keys are returned, and their table will say what is wrong.
    """
    merged = {key: getattr(load, key) for key in load.model_fields_set} | changes
    for values in (merged, changes):
        try:
            return type(load)(**values)
        except TableError:
            continue
    return merged


def _fill_of(name: str, condition: LoadingCondition) -> float | None:
    return next((fill for key, fill in condition.fill.items() if name and _is_same(key, name)), None)


def _is_among(name: str, names: Iterable[str]) -> bool:
    return any(_is_same(name, other) for other in names)


def _is_same(first: str, second: str) -> bool:
    """A name that is typed again may differ in its capitals, its spaces and the form of its accents."""
    return _plain(first) == _plain(second)


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def _unknown(name: str, kind: str, known: Sequence[str]) -> str:
    by_plain = {_plain(other): other for other in known}
    start = f"there is no {kind} named {name[:60]!r}"
    if close := difflib.get_close_matches(_plain(name), by_plain, n=1, cutoff=0.8):
        return f"{start}; did you mean {by_plain[close[0]]!r}?"
    if not by_plain:
        return f"{start}; the case has none with a name."
    listed = ", ".join(map(repr, list(by_plain.values())[:_MOST_LISTED]))
    if len(by_plain) > _MOST_LISTED:
        listed += f", and {len(by_plain) - _MOST_LISTED} more"
    return f"{start}; the names are {listed}."
