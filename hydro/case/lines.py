"""The tables [[lines]] and [[forces]]."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from hydro.case.bodies import Body, PlainName, check_count, check_once, with_copies
from hydro.case.grid import attached_laid_out
from hydro.case.shore import GANGWAY, Gangway
from hydro.core.table import Flag, Number, Point, Table, TableError
from hydro.core.wording import some_of

MAX_ATTACHED = 1000  # lines, and forces

Component = Annotated[Number, Field(ge=-1e12, le=1e12)]


class Line(Table):
    """A rope, chain, cable or hose from a body to an anchor, [[lines]]. It hangs as an elastic catenary.

    Attributes
    ----------
    name
        For the results; by default "line" and its number.
    body
        The name of the body that it holds, if the case has several.
    point
        Where it is fastened to the body (m, hull axes).
    anchor
        Its other end (m, water axes), on the bottom or on the bank.
    length
        Unstretched (m).
    axial_stiffness
        EA: the tension over the strain (N).
    mass_per_length
        In air, with its contents (kg/m).
    contents_per_length
        The part of that mass that leaves a hose when a loading condition drains it (kg/m).
    diameter
        Of the round section that displaces as much water (m). A line that displaces more than its mass
        floats.
    breaking_load
        In N. Without it the line's strength is not checked.
    """

    name: PlainName | None = None
    body: str | None = None
    point: Point
    anchor: Point
    length: Annotated[Number, Field(ge=0.01, le=1e5)]
    axial_stiffness: Annotated[Number, Field(ge=1, le=1e13)]
    mass_per_length: Annotated[Number, Field(ge=0, le=1e5)]
    contents_per_length: Annotated[Number, Field(ge=0)] | None = None
    diameter: Annotated[Number, Field(ge=0, le=3)]
    breaking_load: Annotated[Number, Field(gt=0, le=1e12)] | None = None

    @model_validator(mode="after")
    def _check_strength(self) -> Self:
        if self.breaking_load is not None and self.breaking_load > 10 * self.axial_stiffness:
            problem = (
                f"is {self.axial_stiffness:g} N, so the line would stretch over tenfold before it breaks"
            )
            raise TableError([("axial_stiffness", f"{problem}; give EA in newtons, not in kN or N/m.")])
        return self

    @model_validator(mode="after")
    def _check_contents(self) -> Self:
        if (self.contents_per_length or 0.0) > self.mass_per_length:
            advice = "count the contents in mass_per_length too."
            raise TableError([("contents_per_length", f"is more than mass_per_length; {advice}")])
        return self


class AppliedForce(Table):
    """A constant force on a body, [[forces]], such as a pump's thrust or the pull of a current.

    Attributes
    ----------
    name
        For messages; by default "force" and its number.
    body
        The name of the body that it acts on, if the case has several.
    point
        Where it acts (m, hull axes).
    force
        Its x, y and z (N), along the water axes.
    turns_with_hull
        Whether `force` is along the hull axes instead, and turns with them.
    """

    name: PlainName | None = None
    body: str | None = None
    point: Point
    force: tuple[Component, Component, Component]
    turns_with_hull: Flag = False


def by_key(
    lines: Sequence[Line], forces: Sequence[AppliedForce], gangway: Gangway | None
) -> dict[str, Line | AppliedForce | Gangway]:
    """Gather the gangway, the lines and the forces under their keys in the case, such as "lines[1]"."""
    parts: dict[str, Line | AppliedForce | Gangway] = {}
    if gangway:
        parts[GANGWAY] = gangway
    parts |= {f"lines[{number}]": line for number, line in enumerate(lines, 1)}
    return parts | {f"forces[{number}]": force for number, force in enumerate(forces, 1)}


def names_of(parts: Sequence[Line | AppliedForce], kind: str) -> list[str]:
    return [part.name or f"{kind} {number}" for number, part in enumerate(parts, 1)]


def lines_laid_out(lines: Sequence[Line], bodies: Sequence[Body]) -> tuple[Line, ...]:
    if not bodies:
        return tuple(lines)
    return attached_laid_out(lines, names_of(lines, "line"), bodies)


def forces_laid_out(forces: Sequence[AppliedForce], bodies: Sequence[Body]) -> tuple[AppliedForce, ...]:
    if not bodies:
        return tuple(forces)
    return attached_laid_out(forces, names_of(forces, "force"), bodies)


def check_lines(
    lines: Sequence[Line],
    forces: Sequence[AppliedForce],
    gangway: Gangway | None,
    bodies: Sequence[Body],
    depth: float,
) -> None:
    listed = [body.name for body in bodies]
    with_their_copies = [body.name for body in with_copies(bodies)]
    for key, part in by_key(lines, forces, gangway).items():
        # One grid counts as one body, so a part need not name it.
        _check_body_of(f"{key}.body", part.body, listed if part.body is None else with_their_copies)
    laid_out: dict[str, Sequence[Line | AppliedForce]] = {
        "line": lines_laid_out(lines, bodies),
        "force": forces_laid_out(forces, bodies),
    }
    for kind, parts in laid_out.items():
        check_count(f"{kind}s", len(parts), MAX_ATTACHED, f"{kind}s")
        check_once(f"{kind}s", names_of(parts, kind))
    for number, (name, line) in enumerate(zip(names_of(lines, "line"), lines, strict=True), 1):
        if line.anchor[2] < -depth * (1 + 1e-9):
            problem = f"the anchor of {name!r} is {-line.anchor[2]:g} m deep, under the bottom at {depth:g} m"
            raise TableError([(f"lines[{number}].anchor", f"{problem}; give z = {-depth:g} or more.")])


def _check_body_of(key: str, name: str | None, bodies: list[str]) -> None:
    if not bodies and name is not None:
        raise TableError([(key, "names one of several [[bodies]], and the case has one hull; remove it.")])
    if name is None and len(bodies) > 1:
        raise TableError([(key, f"is missing; give one of {some_of(bodies)}.")])
    if name is not None and name not in bodies:
        raise TableError([(key, f"there is no body named {name[:50]!r}; the bodies are {some_of(bodies)}.")])
