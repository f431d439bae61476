"""All the bodies of a case, where they lie in the water, with their joints."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from hydro.case.bodies import Body, one_body_only
from hydro.case.case import Case, alone, laid_out, settings_of
from hydro.case.domain import Domain, domain_of
from hydro.case.motions import Motions
from hydro.core.arrays import Floats, Records
from hydro.core.errors import InputError, warn
from hydro.core.modes import Modes, mode_name, mode_words
from hydro.core.rigid_body import DOFS, HEAVE
from hydro.core.table import first_equals
from hydro.geometry.mesh import Mesh
from hydro.geometry.plates import Plate
from hydro.geometry.pose import Placement
from hydro.geometry.solids import meet
from hydro.mechanics.connections import Connection
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.frames import SHORE
from hydro.mechanics.lines import Catenary
from hydro.mechanics.system import Force, System, Tie
from hydro.statics.body import FloatingBody, Site, assembled_body, check_room, check_tied_level, floating_body
from hydro.statics.dry import DryBody, dry_body
from hydro.statics.equilibrium import settle_together, system_of
from hydro.statics.flexible import displacement, require_modal_masses, whole_inertia, whole_stiffness
from hydro.statics.ties import FIRM_GRIP, MOORING, Grip, grip_of, is_joint, points_on, ties_of

_LEVEL = 1e-10  # radians; less is round-off, and would cost the solver its symmetry
_SAME_POSE = 1e-7  # of a body's size
_NEARLY_MEETS = 0.01  # of the largest body's size: bodies whose boxes are farther apart cannot touch


@dataclass(frozen=True, eq=False)
class Assembly:
    """A case's one hull, which has no name, or its [[bodies]]. Points are in the water axes that they share.

    bodies: those in the water, which the coefficients are for. The `dry` ones are numbered after them.
    ties: the joints, moorings, lines and forces of [[bodies]]. A single hull has them in its condition.
    carried: the load of each connection among those ties.
    settings: for each of the [[bodies]], the case's [motions] with that body's damping and mooring.
    """

    bodies: tuple[FloatingBody, ...]
    dry: tuple[DryBody, ...] = ()
    ties: tuple[Tie, ...] = ()
    carried: Floats | None = None
    settings: tuple[Motions, ...] = ()
    unstable_together: str | None = None

    @property
    def members(self) -> tuple[FloatingBody | DryBody, ...]:
        return *self.bodies, *self.dry

    @property
    def unstable(self) -> str | None:
        """The leading mode of a motion that grows in still water, if there is one."""
        return self.unstable_together or self.bodies[0].unstable

    @cached_property
    def places(self) -> Records:
        """A `PLACE` for each member, whose pivot is its centre of gravity."""
        return np.array([member.place for member in self.members])

    @cached_property
    def frames(self) -> Records:
        return frames_of(self.places)

    @cached_property
    def system(self) -> System:
        """Every force on every member."""
        return system_of([member.forces for member in self.members], self.ties)

    @cached_property
    def all_ties(self) -> tuple[Force, ...]:
        """All forces but the weights and the water. They include the tethers and a single hull's ties."""
        return system_of([body.condition.ties for body in self.bodies], self.ties).forces

    @property
    def is_tied(self) -> bool:
        """Whether any line, force or joint acts."""
        return bool(self.bodies[0].site.ties) or any(tie.name != MOORING for tie in self.ties)

    @property
    def joints(self) -> list[Connection]:
        return [tie for tie in self.ties if isinstance(tie, Connection) and is_joint(tie)]

    def floats_by_itself(self, number: int) -> bool:
        """Whether that body's own metacentric height decides if it stays upright."""
        ties = (tie for tie in self.ties if not isinstance(tie, Connection) or is_joint(tie))
        return not any(number in (tie.body, getattr(tie, "other", None)) for tie in ties)

    def alone(self, number: int) -> "Assembly":
        """One body with its own mooring, lines and forces, but without its joints and its neighbours."""
        ties = (replace(tie, body=0) for tie in self.ties if tie.body == number and tie not in self.joints)
        return Assembly((self.bodies[number],), ties=tuple(ties))

    def joined_to(self, number: int) -> set[int]:
        """That member and all that joints link it to, which may include the `SHORE`."""
        group = {number}
        joints = self.joints
        for _ in joints:  # each pass reaches at least one more body, if there is one
            for joint in joints:
                if (group - {SHORE}) & {joint.body, joint.other}:
                    group |= {joint.body, joint.other}
        return group

    def grip_on(self, number: int) -> Grip | None:
        """What takes a horizontal load on that member. Its joints hand it on, if the rest is held."""
        group = self.joined_to(number)
        if group == {number}:
            return grip_of([tie for tie in self.all_ties if tie.body == number])
        own = [tie for tie in self.ties if tie.body in group]
        is_tied = any(isinstance(tie, Catenary) or tie.name == MOORING for tie in own)
        is_fixed = any(body.is_fixed for index, body in enumerate(self.bodies) if index in group)
        return FIRM_GRIP if SHORE in group or is_tied or is_fixed else None

    @property
    def domain(self) -> Domain:
        return self.bodies[0].domain

    def warn_if_not_as_meant(self) -> None:
        for number, body in enumerate(self.bodies):
            body.warn_if_not_as_meant(is_alone=self.floats_by_itself(number))
        if self.unstable:
            warn(
                f"The position of rest is unstable, mostly in {mode_words(self.unstable)}; the results are "
                "for that position."
            )

    @property
    def is_one_hull(self) -> bool:
        return not self.bodies[0].name

    @property
    def is_one_free_hull(self) -> bool:
        """Whether it is one rigid hull that floats freely, to which every analysis applies."""
        return self.is_one_hull and not self.bodies[0].support and not self.bodies[0].flexible

    @property
    def moving(self) -> list[FloatingBody]:
        return [body for body in self.bodies if body.can_move]

    def only(self, what: str) -> FloatingBody:
        """Refuses several bodies, which `what` cannot take."""
        if not self.is_one_hull:
            raise InputError(one_body_only(what))
        return self.bodies[0]

    def values(self, of: Callable[[FloatingBody], ArrayLike]) -> Floats:
        """The value of the one hull, or else a row for each body."""
        values = np.array([of(body) for body in self.bodies], dtype=float)
        return np.asarray(values[0]) if self.is_one_hull else values

    def points(self, of: Callable[[FloatingBody], Floats]) -> Floats:
        """The same for a point in each body's own water axes."""
        return self.values(lambda body: body.placement.to_shared(of(body)))

    @property
    def reference_point(self) -> Floats:
        return self.points(lambda body: body.reference_point)

    @cached_property
    def modes(self) -> Modes:
        names: list[str] = []
        shapes: dict[str, Callable[[Floats], Floats]] = {}
        for body in self.bodies:
            own = {
                mode_name(body.name, mode.name): partial(displacement, body, mode) for mode in body.flexible
            }
            names += [*(mode_name(body.name, dof) for dof in DOFS), *own]
            shapes |= own
        return Modes(tuple(names), shapes, tuple(body.placement.heading for body in self.bodies))

    @cached_property
    def all_modes(self) -> Modes:
        """The modes of the coefficients, and then the rigid modes of the dry bodies."""
        return self.modes.with_bodies({body.name: body.placement.heading for body in self.dry})

    @property
    def is_farm(self) -> bool:
        return self.all_modes.is_farm

    @cached_property
    def first_equal_bodies(self) -> list[int]:
        """For each body, the first that has the same wetted surface in its own water axes."""
        keys = []
        for body in self.bodies:
            corners = body.pose.to_water(np.vstack([np.zeros(3), body.size * np.eye(3)]))
            keys.append((np.round(corners / (_SAME_POSE * body.size)).tolist(), body.is_standing, body.hull))
        return first_equals(keys)

    @cached_property
    def floats(self) -> list[list[Mesh]]:
        """The closed surfaces of each body."""
        floats = []
        for body in self.bodies:
            turn, origin = body.placement.rotation, body.placement.to_shared(np.zeros(3))
            floats.append([mesh.moved(turn, origin) for mesh in body.floats_in_water])
        return floats

    @cached_property
    def plates(self) -> list[list[Plate]]:
        """The plates of each body."""
        plates = []
        for body in self.bodies:
            turn, origin = body.placement.rotation, body.placement.to_shared(np.zeros(3))
            plates.append([plate.moved(turn, origin) for plate in body.plates_in_water])
        return plates

    @cached_property
    def stiffness(self) -> Floats:
        """The stiffness of buoyancy and weight, without tethers, moorings and joints."""
        return self._diagonal([whole_stiffness(body) for body in self.bodies])

    @cached_property
    def inertia(self) -> Floats | None:
        """None unless it is known for all that moves. It is zero for a fixed body that gives none."""
        blocks = [whole_inertia(body) for body in self.bodies]
        missing = [body for body, block in zip(self.bodies, blocks, strict=True) if block is None]
        if len(missing) == len(blocks) or any(body.can_move for body in missing):
            return None
        return self._diagonal([0.0 if block is None else block for block in blocks])

    def require_inertia(self) -> None:
        """If nothing can move, a fixed hull is refused for that."""
        bodies = self.moving if self.can_move else self.bodies
        for body in bodies:
            with naming(body.name):
                require_modal_masses(body)
                body.require_inertia()
        for dry in self.dry:
            with naming(dry.name):
                dry.require_inertia()

    @property
    def can_move(self) -> bool:
        return bool(self.moving or self.dry)

    def _diagonal(self, blocks: Sequence[Floats | float]) -> Floats:
        matrix = np.zeros((len(self.modes), len(self.modes)))
        for number, block in enumerate(blocks):
            own = self.modes.owners == number
            matrix[np.ix_(own, own)] = block
        return matrix


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a body's name, if it has one, on any bad input."""
    try:
        yield
    except InputError as error:
        if not name:
            raise
        raise InputError(f"body {name!r}: {error}") from None


def assemble_bodies(case: Case) -> Assembly:
    """Each body afloat or held, and settled with its joints, lines and forces."""
    if not case.bodies:
        return Assembly((floating_body(case),))
    case = laid_out(case)
    wet = [given for given in case.bodies if given.hull is not None]
    dry = [given for given in case.bodies if given.hull is None]
    ties = ties_of(case, [given.name for given in (*wet, *dry)])
    bodies = _all_assembled(case, wet)
    dry_bodies = [dry_body(given, case.water) for given in dry]
    _check_apart(Assembly(tuple(bodies)))
    members = [body.member() for body in bodies] + [body.member() for body in dry_bodies]
    settled = settle_together(members, case.joints, ties)
    places = iter(settled.places)
    assembly = Assembly(
        tuple(body.moved_to(next(places), _LEVEL) for body in bodies),
        tuple(body.moved_to(next(places)) for body in dry_bodies),
        settled.ties,
        settled.carried,
        tuple(settings_of(case, given) for given in (*wet, *dry)),
        settled.unstable,
    )
    if assembly.bodies != tuple(bodies):
        _check_apart(assembly)
    for number, (before, body) in enumerate(zip(bodies, assembly.bodies, strict=True)):
        with naming(body.name):
            joints = [joint for joint in assembly.joints if number in (joint.body, joint.other)]
            _check_settled(before, body, joints)
            if not any(body.name in joint.bodies for joint in case.joints):
                check_tied_level(body, [tie for tie in ties if tie.body == number])
            check_room(body, assembly.domain)
    return assembly


def _all_assembled(case: Case, wet: Sequence[Body]) -> list[FloatingBody]:
    """Equal bodies are floated once."""
    joined = {name for joint in case.joints for name in joint.bodies}
    keys = []
    for given in wet:
        tables = [value for key, value in given if key not in ("name", "position", "heading_deg")]
        keys.append((given.name in joined, list(points_on(case, given.name).values()), tables))
    bodies: list[FloatingBody] = []
    for given, first in zip(wet, first_equals(keys), strict=True):
        body = bodies[first] if first < len(bodies) else _assembled(case, given)
        placement = Placement(*given.position, math.radians(given.heading_deg))
        bodies.append(replace(body, name=given.name, placement=placement))
    return bodies


def _assembled(case: Case, given: Body) -> FloatingBody:
    tied = points_on(case, given.name)
    is_joined = any(given.name in joint.bodies for joint in case.joints)
    with naming(given.name):
        if given.draft is not None and not is_joined and not any(key.startswith("lines") for key in tied):
            raise InputError(
                "draft: the body has no joint and no line that could keep it at that draft; add one, or "
                "remove the draft."
            )
        gangway = case.gangway if case.gangway and case.gangway.body in (None, given.name) else None
        site = Site(domain_of(case), mooring=given.mooring, held=given.held, bank=case.bank, gangway=gangway)
        return assembled_body(
            alone(case, given), site, tied, stays_upright=is_joined or bool(tied), draft=given.draft
        )


def _check_settled(before: FloatingBody, body: FloatingBody, joints: Sequence[Connection]) -> None:
    if before.is_standing and body is not before:
        raise InputError(
            "draft: the body is assembled on the bottom, but it does not stay there: it rises, sinks or "
            "tilts at rest. Hinge it at its foot, with its centre of gravity above the hinge, or give it "
            "less draft."
        )
    holding = [joint.name for joint in joints if joint.held[:, HEAVE].any()]
    pull = 0.0 if body.tether is None else body.tether.force[2]
    if holding and abs(pull) > 1e-3 * body.condition.weight:
        warn(
            f"The body {body.name!r} is tethered, so its tether carries {abs(pull):.5g} N, and {holding[0]} "
            "carries none of that. If the body has no tether, remove its support and give it a `draft`."
        )


def _check_apart(assembly: Assembly) -> None:
    solids = []
    for floats, plates in zip(assembly.floats, assembly.plates, strict=True):
        solids.append([*floats, *(plate.slab() for plate in plates)])
    corners = [np.concatenate([mesh.bounds for mesh in meshes]) for meshes in solids]
    low = np.array([box.min(axis=0) for box in corners])
    high = np.array([box.max(axis=0) for box in corners])
    reaches = (low[:, None] < high + _NEARLY_MEETS * (high - low).max()).all(axis=2)
    for one, other in np.argwhere(np.triu(reaches & reaches.T, 1)):
        first, second = assembly.bodies[one], assembly.bodies[other]
        if any(meet(*pair) for pair in product(solids[one], solids[other])):
            raise InputError(
                f"bodies: {first.name!r} and {second.name!r} overlap or touch; change a position, so that "
                "there is a gap between them."
            )
