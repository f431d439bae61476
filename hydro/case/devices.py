"""The devices of a farm: its bodies in the groups that joints connect, each as a case of its own."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from hydro.case.bodies import Body
from hydro.case.case import Case, laid_out
from hydro.core.rigid_body import DOFS
from hydro.core.table import Point, Table, first_equals

Part = TypeVar("Part", bound=Table)

_MODES = [dof.lower() for dof in DOFS]
_DECIMALS = 9  # of a metre; the places in a grid differ by round-off


def devices_of(case: Case) -> list[tuple[Case, int]]:
    """Each different device, alone in the same water, and how many there are of it."""
    case = laid_out(case)
    groups = {body.name: {body.name} for body in case.bodies}
    for joint in case.joints:
        joined = groups[joint.bodies[0]] | groups[joint.bodies[-1]]
        groups |= dict.fromkeys(joined, joined)
    members: dict[frozenset[str], list[Body]] = {}
    for body in case.bodies:
        members.setdefault(frozenset(groups[body.name]), []).append(body)
    tables = [_tables_of(case, bodies) for bodies in members.values()]
    firsts = first_equals(tables)
    return [(case.model_copy(update=tables[first]), firsts.count(first)) for first in sorted(set(firsts))]


def _tables_of(case: Case, bodies: Sequence[Body]) -> dict[str, Any]:
    """Gather the tables of one device.

    The first body moves to the origin and the names become numbers, so that equal devices have equal tables.
    """
    names = {body.name: f"body {number}" for number, body in enumerate(bodies, 1)}
    origin = np.array([*bodies[0].position, 0.0])

    def moved(point: Point) -> tuple[float, ...]:
        return tuple((point - origin).round(_DECIMALS).tolist())

    def changed(table: Part, **changes: object) -> Part:
        return table.model_copy(update={"name": None} | changes)

    tables: dict[str, list[Any]] = {"bodies": [], "joints": [], "lines": [], "forces": []}
    for body in bodies:
        tables["bodies"].append(changed(body, name=names[body.name], position=moved((*body.position, 0))[:2]))
    for joint in case.joints:
        if joint.bodies[0] in names:
            joined = tuple(names[name] for name in joint.bodies)
            tables["joints"].append(changed(joint, bodies=joined, point=joint.point and moved(joint.point)))
    for line in case.lines:
        if line.body in names:
            tables["lines"].append(changed(line, body=names[line.body], anchor=moved(line.anchor)))
    for force in case.forces:
        if force.body in names:
            tables["forces"].append(changed(force, body=names[force.body]))
    gangway = None
    if case.gangway is not None and case.gangway.body in names:
        gangway = case.gangway.model_copy(update={"body": names[case.gangway.body]})
    # solver.modes may name bodies, which have other names here. So all modes are solved, and some are held.
    held = _with_unsolved_held(case, bodies, tables["bodies"])
    solver = case.solver.model_copy(update={"modes": ()})
    parts = {key: tuple(values) for key, values in tables.items()}
    return parts | {"bodies": held, "gangway": gangway, "solver": solver}


def _with_unsolved_held(case: Case, bodies: Sequence[Body], renamed: Sequence[Body]) -> tuple[Body, ...]:
    held = []
    for body, copy in zip(bodies, renamed, strict=True):
        unsolved = []
        if body.hull is not None:
            are_solved = case.solver.wants(f"{body.name}__{mode}" for mode in _MODES)
            unsolved = [mode for mode, is_solved in zip(_MODES, are_solved, strict=True) if not is_solved]
        held.append(copy.model_copy(update={"held": tuple(dict.fromkeys([*body.held, *unsolved]))}))
    return tuple(held)
