"""A standard as data: a small file of rules, each with its clause, its quantity and its limit."""

import difflib
import math
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from hydro.case.toml_file import read_toml
from hydro.core.errors import InputError
from hydro.core.table import Flag, NonNegative, Number, Table, TableError

SHIPPED = Path(__file__).with_name("rules")
LOADS = ("people", "hose", "wind", "lift")
_SUFFIX = ".toml"
_MAX_RULES, _MAX_STANDARDS = 100, 20
_MOST_AREA, _MOST_LENGTH = 1.0, 10.0  # m·rad and m. No standard asks for more, so it is in another unit
_MOST_RESERVE = 10.0  # a larger reserve of buoyancy is in per cent

Label = Annotated[str, Field(min_length=1, max_length=100)]
Sentence = Annotated[str, Field(min_length=1, max_length=1000)]
Angle = Annotated[Number, Field(ge=0, le=180)]


class Quantity(NamedTuple):
    """Something that a rule can limit.

    is_least: whether its limit is the least value that passes.
    of_curve: whether it is read from a curve of the righting lever.
    takes: the keys that choose a part of that curve.
    """

    title: str
    unit: str
    is_least: bool
    of_curve: bool = False
    takes: tuple[str, ...] = ()


QUANTITIES = {
    "heel": Quantity("Heel", "°", is_least=False),
    "heel_plus_trim": Quantity("Heel plus trim", "°", is_least=False),
    "freeboard": Quantity("Freeboard", "m", is_least=True),
    "freeboard_lost": Quantity("Share of the freeboard lost", "", is_least=False),
    "opening_clearance": Quantity("Clearance of the openings", "m", is_least=True),
    "bottom_immersion": Quantity("Immersion of the hull's bottom", "m", is_least=True),
    "gm": Quantity("Metacentric height", "m", is_least=True),
    "reserve_buoyancy": Quantity("Reserve buoyancy", "", is_least=True),
    "area": Quantity(
        "Area", "m·rad", is_least=True, of_curve=True, takes=("from_deg", "to_deg", "to_largest_lever")
    ),
    "largest_lever": Quantity(
        "Largest lever", "m", is_least=True, of_curve=True, takes=("from_deg", "to_deg")
    ),
    "largest_lever_angle": Quantity("Angle of the largest lever", "°", is_least=True, of_curve=True),
    "range": Quantity("Range of stability", "°", is_least=True, of_curve=True),
    "vanishing_angle": Quantity("Angle of vanishing stability", "°", is_least=True, of_curve=True),
}


class Rule(Table):
    """One demand of a standard, [[rules]].

    Attributes
    ----------
    clause
        Where the standard makes it.
    quantity
        What is limited. It sets the unit, and whether the limit is a least or a largest value.
    limit
        In m, in degrees, in m·rad, or a fraction.
    limit_by_vanishing_angle
        In place of `limit`: pairs of the angle (degrees) at which the righting lever vanishes and the
        limit, joined by straight lines. Outside them the nearest limit holds.
    name
        For the results; by default it is made from the quantity.
    loads
        Those of the case's [stability] that act. Each choice of them is tried, in every direction.
    from_deg
        The heel at which the part of the curve starts; by default the heel at rest.
    to_deg
        The heel at which it ends, unless the lever vanishes or an opening goes under before.
    to_largest_lever
        Whether it also ends at the largest lever.
    axis
        "roll" heels the hull only about its long axis. "any" finds the weakest direction.
    centered
        Whether the weights of the loads stand in line with the centre of gravity, so that they do not heel.
    instead_of
        The clause of another rule. If that fails, all the rules that name it may pass in its place.
    source
        Where the limit was read, if not in the source of the whole set.
    from_original
        Whether that is the standard's own text, if this differs from the whole set.
    """

    clause: Label
    quantity: str
    limit: Number | None = None
    limit_by_vanishing_angle: tuple[tuple[Angle, Number], ...] | None = None
    name: Label | None = None
    loads: tuple[str, ...] = ()
    from_deg: Angle | None = None
    to_deg: Angle | None = None
    to_largest_lever: Flag = False
    axis: Literal["any", "roll"] = "any"
    centered: Flag = False
    instead_of: Label | None = None
    source: Sentence | None = None
    from_original: Flag | None = None

    _hints: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("min", "max", "at_least", "at_most", "value"), "give `limit`."),
        **dict.fromkeys(("unit", "units"), "the limit is in m, in degrees or in m·rad; convert it."),
    }

    @field_validator("clause", "instead_of", mode="before")
    @classmethod
    def _check_quotes(cls, clause: Any) -> Any:
        if isinstance(clause, int | float):
            raise ValueError(f'is the number {clause}; write it in quotes, as "{clause}".')
        return clause

    @field_validator("quantity")
    @classmethod
    def _check_quantity(cls, quantity: str) -> str:
        return _one_of(quantity, QUANTITIES, "quantity")

    @field_validator("loads")
    @classmethod
    def _check_loads(cls, loads: tuple[str, ...]) -> tuple[str, ...]:
        named = {_one_of(load, LOADS, "load") for load in loads}
        return tuple(load for load in LOADS if load in named)

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        allowed = []
        if self.kind.of_curve:
            allowed = [*self.kind.takes, "axis", "centered", "limit_by_vanishing_angle"]
        for key in ("from_deg", "to_deg", "to_largest_lever", "axis", "centered", "limit_by_vanishing_angle"):
            if key not in allowed and getattr(self, key) != type(self).model_fields[key].default:
                raise TableError([(key, f"does not belong to the quantity {self.quantity}; remove it.")])
        if self.to_deg is not None and self.to_deg <= (self.from_deg or 0.0):
            raise TableError(
                [("to_deg", f"is {self.to_deg:g}°; give a larger heel than the one it starts at.")]
            )
        if self.centered and "wind" in self.loads:
            raise TableError([("centered", "leaves only the weights of the loads; remove it, or the wind.")])
        return self

    @model_validator(mode="after")
    def _check_limit(self) -> Self:
        pairs = self.limit_by_vanishing_angle
        if self.limit is None and not pairs:
            raise TableError([("limit", "is missing; add it.")])
        if self.limit is not None and pairs is not None:
            raise TableError([("limit_by_vanishing_angle", "is given with `limit`; keep one of the two.")])
        if pairs and any(first[0] >= second[0] for first, second in pairwise(pairs)):
            raise TableError([("limit_by_vanishing_angle", "its angles do not rise; put them in order.")])
        key, limits = "limit", [self.limit or 0.0]
        if pairs:
            key, limits = "limit_by_vanishing_angle", [limit for _, limit in pairs]
        for limit in limits:
            if advice := _other_unit(limit, self.kind):
                raise TableError([(key, f"is {limit:g}, {advice}.")])
        return self

    @property
    def kind(self) -> Quantity:
        return QUANTITIES[self.quantity]

    @property
    def title(self) -> str:
        """Its name, or else its quantity and the part of the curve."""
        if self.name:
            return self.name
        words = [self.kind.title]
        if self.from_deg is not None:
            words.append(f"from {self.from_deg:g}°")
        ends = []
        if self.to_deg is not None:
            ends.append(f"{self.to_deg:g}°")
        if self.to_largest_lever:
            ends.append("the largest lever")
        if ends:
            words.append(f"to {' or '.join(ends)}")
        elif self.quantity == "area":
            words.append("to the vanishing angle")
        return " ".join(words)


class Scope(Table):
    """The hulls that a standard is meant for, [[scope]]. Another hull is still judged, with a note.

    Attributes
    ----------
    quantity
        The hull's "length" (m), its "block_coefficient", the number of its "floats", or "openings", which
        is 1 for an open hull and 0 for a closed one.
    at_least
        The least value that the standard covers.
    at_most
        The largest one.
    text
        The note for a hull outside these.
    """

    quantity: Literal["length", "block_coefficient", "floats", "openings"]
    at_least: NonNegative | None = None
    at_most: NonNegative | None = None
    text: Sentence

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise TableError([("at_least", "is missing; add it, or at_most.")])
        return self

    def covers(self, value: float) -> bool:
        if self.at_most is not None and value > self.at_most:
            return False
        return value >= (self.at_least or 0.0)


class RuleWind(Table):
    """The table [wind] of a rule set: the steady wind that the standard prescribes.

    Attributes
    ----------
    pressure
        In Pa.
    drag_coefficient
        The force is this times the pressure and the area in the wind.
    """

    pressure: Annotated[Number, Field(gt=0, le=10_000)]
    drag_coefficient: Annotated[Number, Field(gt=0, le=5)] = 1.0

    @field_validator("pressure")
    @classmethod
    def _check_pascals(cls, pressure: float) -> float:
        if pressure < 10:
            raise ValueError(
                f"is {pressure:g}, but it is in Pa; for {pressure:g} kPa give {1000 * pressure:g}."
            )
        return pressure


class RuleSet(Table):
    """The rules of one standard, from a file or from a table of the same keys.

    Attributes
    ----------
    name
        A short name for the results; by default that of the file.
    title
        The full name of the standard.
    source
        Where the limits were read. It may be left out if every rule has its own.
    from_original
        Whether that is the standard's own text. If not, the results say so.
    notes
        Sentences that stand beside the results.
    only_with
        A load without which the standard does not apply, such as "lift".
    wind
        The standard's own wind. Without it, the rules take the case's.
    scope
        The hulls that it is meant for.
    rules
        Its demands.
    """

    name: Label
    title: Sentence | None = None
    source: Sentence | None = None
    from_original: Flag = True
    notes: tuple[Sentence, ...] = ()
    only_with: str | None = None
    wind: RuleWind | None = None
    scope: tuple[Scope, ...] = ()
    rules: Annotated[tuple[Rule, ...], Field(min_length=1, max_length=_MAX_RULES)]

    _hints = dict.fromkeys(("criteria", "criterion", "clauses"), "open each rule with [[rules]].")

    @field_validator("only_with")
    @classmethod
    def _check_load(cls, load: str | None) -> str | None:
        return None if load is None else _one_of(load, LOADS, "load")

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        clauses = [rule.clause for rule in self.rules if rule.instead_of is None]
        names = Counter[str]()
        for number, rule in enumerate(self.rules, 1):
            key = f"rules[{number}]"
            if not (rule.source or self.source):
                advice = "say where the limit was read, here or at the top of the file."
                raise TableError([(f"{key}.source", f"is missing; {advice}")])
            if rule.instead_of is not None and rule.instead_of not in clauses:
                problem = f"no rule that always applies has the clause {rule.instead_of!r}"
                raise TableError([(f"{key}.instead_of", f"{problem}; give one of {', '.join(clauses)}.")])
            names[self.name_of(rule)] += 1
            if names[self.name_of(rule)] > 1:
                raise TableError([(key, f"is a second {rule.title!r} in its clause; give it a `name`.")])
        if self.wind is not None and not any("wind" in rule.loads for rule in self.rules):
            raise TableError([("wind", 'acts in no rule; add loads = ["wind"] to the rules that it is for.')])
        return self

    def applies_with(self, loads: Collection[str]) -> bool:
        return self.only_with is None or self.only_with in loads

    def name_of(self, rule: Rule) -> str:
        """The name of the rule's criterion, which no other criterion of a case has."""
        return f"{rule.title} ({self.name} {rule.clause})"


def is_path(standard: object) -> bool:
    """Whether an entry of `standards` is a file of the user's, and not the name of a shipped one."""
    return isinstance(standard, str) and standard.lower().endswith(_SUFFIX)


def read_rule_set(standard: str | os.PathLike[str]) -> RuleSet:
    """Read a standard by the name of one that is shipped, or by the path of a file."""
    path = Path(standard)
    if isinstance(standard, str) and not is_path(standard):
        shipped = sorted(file.stem for file in SHIPPED.glob(f"*{_SUFFIX}"))
        own = f" For your own rules, give the path of a file that ends in {_SUFFIX}."
        path = SHIPPED / f"{_one_of(standard, shipped, 'standard', own)}{_SUFFIX}"
    _, values = read_toml(path, "file of rules")
    try:
        return RuleSet(**{"name": path.stem} | values)
    except TableError as error:
        raise InputError("\n".join(f"{path}: {line}" for line in str(error).splitlines())) from None


def _read_all(standards: Any) -> Any:
    if isinstance(standards, str | os.PathLike):
        raise ValueError(f'is one name, but should be a list; write ["{Path(standards).name}"].')
    if not isinstance(standards, list | tuple):
        return standards
    if len(standards) > _MAX_STANDARDS:
        raise ValueError(f"has {len(standards)} entries, over the limit of {_MAX_STANDARDS}; join some.")
    return [read_rule_set(entry) if isinstance(entry, str | os.PathLike) else entry for entry in standards]


def _check_names(rule_sets: tuple[RuleSet, ...]) -> tuple[RuleSet, ...]:
    for name, count in Counter(rule_set.name for rule_set in rule_sets).items():
        if count > 1:
            raise ValueError(f"has two standards named {name!r}; remove one, or give it another `name`.")
    return rule_sets


RuleSets = Annotated[tuple[RuleSet, ...], BeforeValidator(_read_all), AfterValidator(_check_names)]


def _one_of(name: str, known: Iterable[str], kind: str, more: str = "") -> str:
    known = list(known)
    if name in known:
        return name
    close = difflib.get_close_matches(name.strip().lower(), known, n=1, cutoff=0.8)
    advice = f"did you mean '{close[0]}'?" if close else f"give one of {', '.join(known)}.{more}"
    raise ValueError(f"there is no {kind} named {name[:60]!r}; {advice}")


def _other_unit(limit: float, kind: Quantity) -> str:
    """What is wrong with a limit that can only be in another unit; empty if nothing is."""
    if kind.unit == "m·rad" and limit > _MOST_AREA:
        return f"but areas are in m·rad; for {limit:g} m·deg give {math.radians(limit):.4g}"
    if kind.unit == "m" and abs(limit) > _MOST_LENGTH:
        return f"but it is in metres; for {limit:g} mm give {limit / 1000:g}"
    if kind.unit == "°" and kind.is_least and 0 < limit < math.pi / 2:
        return f"but it is in degrees; for {limit:g} rad give {math.degrees(limit):.3g}"
    most_fraction = _MOST_RESERVE if kind.is_least else 1
    if kind.unit == "" and limit > most_fraction:
        return f"but it is a fraction; for {limit:g} % give {limit / 100:g}"
    if limit < 0 and (kind.of_curve or kind.unit != "m"):
        return "but it cannot be negative; give the size of the limit"
    return ""
