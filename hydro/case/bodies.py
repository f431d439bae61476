"""The tables [[bodies]] and [[joints]], and a body's flexible modes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainSerializer, ValidationInfo, field_validator, model_validator

from hydro.case.grid import Grid, bodies_laid_out, check_joint_of_grids, count_of, joints_laid_out
from hydro.case.hulls.hull import Hull
from hydro.case.hulls.shapes import AnyHull
from hydro.case.loading import Loading
from hydro.case.motions import Damping, Mode, Mooring
from hydro.case.support import Support
from hydro.core.modes import MAX_BODIES, MAX_MODES
from hydro.core.rigid_body import DOFS
from hydro.core.table import Coordinate, Length, NonNegative, Number, Point, Positive, Table, TableError
from hydro.core.wording import some_of

MAX_JOINTS = 250  # the search for the position of rest grows as the cube of their number
_LONGEST_NAME = 40
_JOINERS = "\u200c\u200d"  # Persian and the Indian scripts spell with these two invisible signs


def _plain_name(name: str) -> str:
    if len(name) > _LONGEST_NAME or not all(map(_is_word, re.split("[ _-]", name))):
        raise ValueError(
            f"is {name[:50]!r}; give up to {_LONGEST_NAME} letters and digits, with one space, hyphen or "
            "underscore between words."
        )
    return name


def _is_word(word: str) -> bool:
    """Whether it is letters and digits of any script, with the accents and vowel signs written on them."""
    return word[:1].isalnum() and all(
        sign.isalnum() or unicodedata.category(sign).startswith("M") or sign in _JOINERS for sign in word
    )


def _composed(name: str) -> str:
    """An accent may be stored with its letter or after it. Both look the same, and this makes them equal."""
    return unicodedata.normalize("NFC", name)


PlainName = Annotated[str, AfterValidator(_plain_name)]


class FlexibleMode(Table):
    """A way in which a hull deforms, in addition to its six rigid modes. It is given from Python.

    Attributes
    ----------
    name
        As the dataset will have it.
    displacement
        A function from points (n, 3) to their displacements (n, 3) at unit amplitude, in m and hull axes.
    mass
        The modal mass (kg): the integral of the squared displacement over the mass. Only motions need it.
        Without it, the loading's `items` give it, and the coupling masses too.
    coupling_mass
        By the name of another mode, rigid or flexible: the integral over the mass of the product of the two
        displacements (kg, or kg·m with a rotation). Rigid modes are along the hull axes, and about the centre
        of gravity. Those that are left out are zero, as for a natural mode of the dry structure.
    stiffness
        The modal stiffness of the structure (N/m). That of the waterplane is added to it.
    damping
        The modal damping of the structure (N·s/m).
    """

    name: PlainName
    displacement: Annotated[
        Callable[..., Any], PlainSerializer(lambda function: getattr(function, "__name__", "a function"))
    ]
    mass: Positive | None = None
    coupling_mass: dict[str, Number] | None = None
    stiffness: NonNegative = 0.0
    damping: NonNegative = 0.0


class Body(Table):
    """One of several bodies, [[bodies]].

    Attributes
    ----------
    name
        Its modes are `<name>__Surge` to `<name>__Yaw`.
    hull
        As a case's [hull]. A body without one is dry, as a gangway is. Its joints and lines carry it, and
        its own axes start on the still water surface.
    loading
        As a case's [loading]. A fixed body with a draft needs none.
    support
        As a case's [support]. Without it the body floats.
    draft
        The depth of its lowest point as it is assembled, upright (m). Its joints and lines then carry what
        its buoyancy does not. By default it is assembled at the draft that its own mass gives.
    position
        The x and y of the origin of its hull axes (m, water axes).
    heading_deg
        From the water's x axis to the hull's, anticlockwise from above. Its modes turn with it.
    damping
        As [motions.damping]. A ratio refers to this body without its joints, while the others lie still.
    mooring
        As [motions.mooring], along the body's own axes.
    held
        As `motions.held`.
    modes
        Its flexible modes.
    grid
        Lays out equal bodies in its place. A joint, a line or a force that names the body is repeated for
        each copy.
    """

    name: PlainName
    hull: AnyHull | None = None
    loading: Loading | None = None
    support: Support | None = None
    draft: Length | None = None
    position: tuple[Coordinate, Coordinate] = (0.0, 0.0)
    heading_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    damping: Damping = Field(default_factory=Damping)
    mooring: Mooring | None = None
    held: tuple[Mode, ...] = ()
    modes: tuple[FlexibleMode, ...] = ()
    grid: Grid | None = None

    @field_validator("loading")
    @classmethod
    def _put_on_hull(cls, loading: Loading | None, info: ValidationInfo) -> Loading | None:
        return loading and loading.on(info.data.get("hull"))

    @model_validator(mode="after")
    def _check_tables_agree(self) -> Self:
        if self.hull is None:
            self._check_dry()
        else:
            check_body(self.hull, self.loading, self.support, self.modes)
        if self.draft is not None and self.support is not None:
            advice = "keep `draft` if joints or lines carry the body, or else give support.draft."
            raise TableError([("draft", f"cannot be given together with a support; {advice}")])
        if self.draft is not None and self.loading is None:
            raise TableError([("loading", "is missing; a body with a draft needs its mass and its centre.")])
        if len(set(self.held)) == len(DOFS):
            raise TableError([("held", 'holds all six modes; give support = { type = "fixed" } instead.')])
        return self

    def _check_dry(self) -> None:
        if self.loading is None:
            raise TableError([("hull", "is missing; add it. A dry body has none, but needs a loading.")])
        wet = {
            "support": self.support,
            "draft": self.draft,
            "modes": self.modes,
            "loading.tanks": self.loading.tanks,
            'loading.items with shape = "hull"': self.loading.follows_hull,
            "damping": self.damping != Damping(),
        }
        for key, value in wet.items():
            if value:
                raise TableError(
                    [(key, "does not belong to a dry body; remove it, or give the body a hull.")]
                )


class Joint(Table):
    """A connection between two bodies, or between one body and the shore, [[joints]].

    It is made with each free body upright, at its `draft` or at the one that its own mass gives. The bodies
    then settle.

    Attributes
    ----------
    type
        A "ball" holds one point of both bodies together. A "hinge" also lets them turn about one axis only.
        A "slider" lets them slide along one axis only. A "rigid" joint makes them one. A "spring" holds
        nothing, and pulls them back.
    bodies
        Two names, or one for a joint to the shore. Loads are those on the first.
    name
        For the results; by default its type and its number.
    point
        Where it is (m, water axes). A rigid joint needs it only as the point that its moments are about.
    axis
        The direction of a hinge, a slider or a spring, in water axes. It turns with the second body. A
        spring without one acts in all directions.
    stiffness
        Of a spring or along a slider (N/m), or about a hinge's axis (N·m/rad). It may be negative, if
        the bodies stay stable.
    damping
        The same in N·s/m or N·m·s/rad.
    to_next
        "x" or "y" joins each body of a grid to the next one along that axis. The `point` is that of the first
        pair.
    """

    type: Literal["hinge", "ball", "spring", "rigid", "slider"]
    bodies: tuple[str, ...]
    name: PlainName | None = None
    point: Point | None = None
    axis: Point | None = None
    stiffness: Number = 0.0
    damping: NonNegative = 0.0
    to_next: Literal["x", "y"] | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        problems = []
        if self.type in ("ball", "rigid"):
            for key in ("axis", "stiffness", "damping"):
                if getattr(self, key):
                    problems.append((key, f"does not belong to a {self.type} joint; remove it."))
        if len(self.bodies) not in (1, 2) or len(set(self.bodies)) < len(self.bodies):
            problems.append(
                ("bodies", "give the names of two different bodies, or one for a joint to the shore.")
            )
        if self.point is None and self.type != "rigid":
            problems.append(
                ("point", "is missing; give [x, y, z] in water axes, with z up from still water.")
            )
        has_direction = self.type in ("hinge", "slider") or self.axis is not None
        if has_direction and not any(self.axis or ()):
            problems.append(("axis", "is missing or zero; give a direction, such as [0, 1, 0]."))
        if self.type == "spring" and not (self.stiffness or self.damping):
            problems.append(
                ("stiffness", "is missing; a spring needs a stiffness (N/m) or a damping (N·s/m).")
            )
        if problems:
            raise TableError(problems)
        return self


def one_body_only(what: str) -> str:
    return (
        f"bodies: {what} is for one body only. Give that body a case of its own, with [hull] and [loading]. "
        "The result then leaves out the other bodies and the joints."
    )


def joint_name(joint: Joint, number: int) -> str:
    return joint.name or f"{joint.type} {number}"


def joint_names(joints: Sequence[Joint]) -> list[str]:
    return [joint_name(joint, number) for number, joint in enumerate(joints, 1)]


def with_copies(bodies: Sequence[Body]) -> list[Body]:
    """List all that a case can name: the bodies as they are given, and the copies in their grids."""
    return [*bodies, *bodies_laid_out([body for body in bodies if body.grid])]


def stored_name(bodies: Sequence[Body], name: str) -> str:
    """The name of a body or of a grid's copy, with its accents stored as that body stores them."""
    for body in bodies:
        if _composed(body.name) == _composed(name):
            return body.name
    stem, _, place = name.rpartition(" ")
    for body in bodies:
        if body.grid and _composed(body.name) == _composed(stem):
            return f"{body.name} {place}"
    return name


def with_names_of(bodies: Sequence[Body], joint: Joint) -> Joint:
    """Give the joint the names of its bodies as those bodies store them."""
    names = tuple(stored_name(bodies, name) for name in joint.bodies)
    if names == joint.bodies:
        return joint
    return Joint(**joint.model_dump(exclude_unset=True) | {"bodies": names})


def check_body(
    hull: Hull, loading: Loading | None, support: Support | None, modes: Sequence[FlexibleMode]
) -> None:
    """Refuse a body whose position in the water is not known, or whose modes are not told apart."""
    has_level = hull.given_waterline is not None or (support is not None and support.draft is not None)
    if support is not None and support.type == "tethered":
        if loading is None:
            raise TableError(
                [("loading", "is missing; a tethered hull needs its mass and center_of_gravity.")]
            )
        if not has_level:
            raise TableError(
                [("support.draft", "is missing; give the depth (m) that the tether holds the keel at.")]
            )
    if loading is None and not has_level:
        if support is not None:
            raise TableError([("support.draft", "is missing; add it.")])
        advice = "add [loading] with mass and center_of_gravity (or give a mesh file's waterline)."
        raise TableError([("loading", f"is missing; {advice}")])
    _check_modes(modes)


def _check_modes(modes: Sequence[FlexibleMode]) -> None:
    check_once("modes", [*DOFS, *(mode.name for mode in modes)])
    check_count("modes", len(DOFS) + len(modes), MAX_MODES, "modes, with the rigid ones")
    for number, mode in enumerate(modes, 1):
        key = f"modes[{number}].coupling_mass"
        others = [*DOFS, *(other.name for other in modes if other is not mode)]
        if mode.coupling_mass is not None and mode.mass is None:
            raise TableError([(key, "needs the mode's own `mass` too; add it.")])
        for name in mode.coupling_mass or ():
            if name.lower() not in map(str.lower, others):
                raise TableError(
                    [(key, f"there is no other mode {name[:50]!r}; choose from {', '.join(others)}.")]
                )


def check_bodies(bodies: Sequence[Body], joints: Sequence[Joint]) -> None:
    check_count("bodies", sum(map(count_of, bodies)), MAX_BODIES, "bodies")
    modes = sum(count_of(body) * (len(DOFS) + len(body.modes)) for body in bodies)
    check_count("bodies", modes, MAX_MODES, "modes in all")
    if bodies and all(body.hull is None for body in bodies):
        raise TableError([("bodies[1].hull", "is missing; at least one body needs a hull in the water.")])
    named = with_copies(bodies)
    by_name = {body.name: body for body in named}
    check_once("bodies", [body.name for body in named])
    check_once("joints", joint_names(joints))
    for number, joint in enumerate(joints, 1):
        _check_joined(f"joints[{number}].bodies", joint, by_name)
        check_joint_of_grids(number, joint, [by_name[name].grid for name in joint.bodies])
    laid_out = joints_laid_out(joints, joint_names(joints), bodies)
    check_count("joints", len(laid_out), MAX_JOINTS, "joints")
    check_once("joints", joint_names(laid_out))


def _check_joined(key: str, joint: Joint, bodies: Mapping[str, Body]) -> None:
    """Refuse a joint whose bodies are unknown, flexible, or all fixed."""
    for name in joint.bodies:
        if name not in bodies:
            known = f"the bodies are {some_of(bodies)}" if bodies else "list them as [[bodies]]"
            raise TableError([(key, f"there is no body named {name[:50]!r}; {known}.")])
        if bodies[name].modes:
            problem = f"{name!r} has flexible modes, and a joint can connect only rigid bodies."
            raise TableError([(key, f"{problem} Remove those modes or the joint.")])
    supports = [bodies[name].support for name in joint.bodies]
    if all(support is not None and support.type == "fixed" for support in supports):
        advice = "remove the joint, or the support of one body."
        raise TableError([(key, f"nothing that it joins can move; {advice}")])


def check_count(key: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TableError([(key, f"there are {count} {what}, and the limit is {limit}; leave some out.")])


def check_once(key: str, names: list[str]) -> None:
    counts = Counter(_composed(name).lower() for name in names)
    for name in names:
        if counts[_composed(name).lower()] > 1:
            raise TableError([(key, f"the name {name!r} is used twice; give each one a different name.")])
