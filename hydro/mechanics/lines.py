"""A rope, chain or hose as an elastic catenary, which hangs through air and water.

A line hangs in one vertical plane, with the same horizontal tension H all along it. Its weight per metre w is
that in air above the surface, and less its buoyancy below. So each line has a level at which it would rest:
the bottom if it sinks, and the surface if it floats. It slides on the bottom without friction.

With the tension T and its vertical part V, the sum T + T²/2EA - ∫w dz is constant along the line. That gives
V at every height from V at one height. Each piece between two heights is then a common elastic catenary.
H and V are found so that the pieces have the line's length and its span.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

import numpy as np

from hydro.core.arrays import Floats, Record
from hydro.core.compiled import inner
from hydro.core.vectors import UP, Vector, cross, minus, plus, scaled, vector
from hydro.geometry.pose import Placement
from hydro.mechanics.frames import BodyFrame, add_force, add_spring, arm_to
from hydro.mechanics.restraint import Restraint

_LEAST_WEIGHT = 1e-9  # N/m. A line without weight, or a neutral one, would have no shape when it is slack
_SLACK = 1e-10  # of the line's weight: a horizontal tension that counts as none
_EXACT = 4e-15  # of the line's length
_NEWTON_STEPS, _BRACKET_STEPS = 12, 200
# Changes of the tensions, as shares of them. After a small one the derivatives still serve, and after a tiny
# one the rest of the way is straight.
_SMALL, _TINY = 0.1, 3e-5
_STEP = 1e-7  # relative, of the differences that give derivatives


@dataclass(frozen=True, eq=False)
class Catenary(Restraint):
    """A line from a `point` of a body (m, hull axes) to an `anchor` (m, water axes).

    length: unstretched (m). axial_stiffness: EA (N).
    dry_weight, wet_weight: per unstretched metre (N/m). The wet one is negative if the line floats.
    depth: of the water (m). breaking_load: N; infinite if it is not known.
    """

    anchor: Floats
    length: float
    axial_stiffness: float
    dry_weight: float
    wet_weight: float
    depth: float
    breaking_load: float = math.inf

    row: ClassVar[np.dtype[np.void]] = np.dtype(
        [("body", int), ("point", float, 3), ("anchor", float, 3)]
        + [(name, float) for name in ("length", "axial_stiffness", "dry_weight", "wet_weight", "depth")]
        + [("breaking_load", float)]
    )

    @property
    def greatest_stiffness(self) -> float:
        return self.axial_stiffness / self.length

    def seen_from(self, axes: Placement) -> Self:
        return replace(self, anchor=axes.to_own(self.anchor))

    def in_lower_water(self, fall: float) -> Self:
        return replace(self, anchor=self.anchor + np.array([0.0, 0.0, fall]), depth=self.depth - fall)


# What is known of a line at the last position. The next solve starts from its `horizontal` and its `form`.
# `tension` and `lift` are at the hull, and `largest` is at either end. Forces are in N.
PULL = np.dtype(
    [(name, float) for name in ("horizontal", "form", "lift", "tension", "at_anchor", "largest", "resting")]
    + [("is_broken", int)]
)


class _Drape(NamedTuple):
    """A line between two heights (m). `rest` is the level at which it would lie."""

    anchor: float
    hull: float
    rest: float
    dry: float
    wet: float
    length: float
    axial_stiffness: float


class _Shape(NamedTuple):
    """length: unstretched. lift: on the hull. at_anchor: tension. resting: the length that lies level."""

    length: float
    span: float
    energy: float
    lift: float
    at_anchor: float
    resting: float


@inner
def add_line(line: Record, pull: Record, frame: BodyFrame, forces: Floats, stiffness: Floats) -> float:
    """Also brings `pull` up to date. Only the differences for a `stiffness` need every digit of the force."""
    if pull.is_broken:
        pull.tension = pull.largest = 0.0
        return 0.0
    arm = arm_to(frame, vector(line.point))
    end = plus(frame.position, arm)
    x, y, _ = minus(vector(line.anchor), end)
    span = math.sqrt(x * x + y * y)
    along = (x / span, y / span, 0.0) if span > 0 else (1.0, 0.0, 0.0)
    horizontal, pull.form, shape = _solved(line, span, end[2], pull, len(stiffness) > 0)
    pull.horizontal, pull.tension = horizontal, math.sqrt(horizontal**2 + shape.lift**2)
    pull.lift, pull.at_anchor, pull.resting = shape.lift, shape.at_anchor, shape.resting
    pull.largest = max(pull.tension, pull.at_anchor)
    add_force(forces, stiffness, line.body, arm, plus(scaled(horizontal, along), scaled(shape.lift, UP)))
    if len(stiffness):
        step = _STEP * line.length
        wide = max(span, 2 * step)  # a line that hangs straight down is as stiff in every direction
        further = _pull_at(line, pull, along, wide + step, end[2])
        nearer = _pull_at(line, pull, along, wide - step, end[2])
        lower = _pull_at(line, pull, along, span, end[2] - step)
        higher = _pull_at(line, pull, along, span, end[2] + step)
        add_spring(stiffness, line.body, arm, scaled(0.5 / step, minus(further, nearer)), along)
        add_spring(stiffness, line.body, arm, scaled(0.5 / step, minus(lower, higher)), UP)
        x, y, _ = scaled(0.5 / wide, plus(further, nearer))
        add_spring(stiffness, line.body, arm, cross(UP, (x, y, 0.0)), cross(UP, along))
    return shape.energy


@inner
def _pull_at(line: Record, near: Record, along: Vector, span: float, height: float) -> Vector:
    horizontal, _, shape = _solved(line, span, height, near, True)
    return plus(scaled(horizontal, along), scaled(shape.lift, UP))


@inner
def _solved(
    line: Record, span: float, height: float, near: Record, is_exact: bool
) -> tuple[float, float, _Shape]:
    """H, the `form` of `_shape`, and that shape. `near` is the `PULL` of a position nearby."""
    dry = max(line.dry_weight, 2 * _LEAST_WEIGHT)
    wet = math.copysign(max(abs(line.wet_weight), _LEAST_WEIGHT), line.wet_weight)
    # No line reaches down by more than twice its length, so a deeper bottom is as good as none.
    lowest = min(line.anchor[2], height)
    rest = min(max(-line.depth, min(lowest, 0.0) - 2 * line.length), lowest) if wet > 0 else 0.0
    hanging = _Drape(line.anchor[2], height, rest, dry, wet, line.length, line.axial_stiffness)
    least = _SLACK * min(dry, abs(wet)) * line.length
    if near.horizontal > least:
        is_found, horizontal, form, shape = _by_newton(hanging, span, near.horizontal, near.form, is_exact)
        if is_found:
            return horizontal, form, shape
    form = _form_for_length(hanging, least)
    shape = _shape(hanging, least, form)
    if shape.span >= span:
        return 0.0, form, shape
    horizontal = _tension_for_span(hanging, span, least)
    form = _form_for_length(hanging, horizontal)
    return horizontal, form, _shape(hanging, horizontal, form)


@inner
def _by_newton(
    line: _Drape, span: float, horizontal: float, form: float, is_exact: bool
) -> tuple[bool, float, float, _Shape]:
    """Newton's method, which is quick from a position nearby. It gives up if it does not converge at once."""
    shape = tighter = steeper = _shape(line, horizontal, form)
    step, last_move, is_stale = 0.0, 1.0, True
    for _ in range(_NEWTON_STEPS):
        too_long, too_wide = shape.length - line.length, shape.span - span
        if abs(too_long) + abs(too_wide) <= 2 * _EXACT * line.length:
            return True, horizontal, form, shape
        if is_stale:
            step = _STEP * (abs(form) + _STEP * shape.at_anchor)
            tighter = _added(_shape(line, horizontal * (1 + _STEP), form), -1.0, shape)
            steeper = _added(_shape(line, horizontal, form + step), -1.0, shape)
        determinant = tighter.length * steeper.span - steeper.length * tighter.span
        tightening = (steeper.length * too_wide - steeper.span * too_long) / determinant
        steepening = (tighter.span * too_long - tighter.length * too_wide) / determinant
        if not abs(_STEP * tightening) < 1:
            break
        horizontal, form = horizontal * math.exp(_STEP * tightening), form + step * steepening
        move = max(abs(_STEP * tightening), abs(step * steepening) / shape.at_anchor)
        if move < _TINY and not is_exact:
            return True, horizontal, form, _added(_added(shape, tightening, tighter), steepening, steeper)
        is_stale, last_move = is_exact or move > _SMALL * last_move, move
        shape = _shape(line, horizontal, form)
    return False, horizontal, form, shape


@inner
def _added(a: _Shape, factor: float, b: _Shape) -> _Shape:
    return _Shape(
        a.length + factor * b.length,
        a.span + factor * b.span,
        a.energy + factor * b.energy,
        a.lift + factor * b.lift,
        a.at_anchor + factor * b.at_anchor,
        a.resting + factor * b.resting,
    )


@inner
def _tension_for_span(line: _Drape, span: float, least: float) -> float:
    """The span grows with H. Its logarithm is searched, as H may be anything from nothing to tonnes."""
    # At this tension the stretch alone makes the span.
    bracket = (math.log(least), -1.0, math.log(2 * line.axial_stiffness * span / line.length + least), 1.0)
    logarithm = bracket[0]
    for step in range(_BRACKET_STEPS):
        logarithm = _inside(bracket, step)
        horizontal = math.exp(logarithm)
        too_wide = (_shape(line, horizontal, _form_for_length(line, horizontal)).span - span) / line.length
        if abs(too_wide) <= _EXACT or logarithm in (bracket[0], bracket[2]):
            break
        bracket = _narrowed(bracket, logarithm, too_wide)
    return math.exp(logarithm)


@inner
def _form_for_length(line: _Drape, horizontal: float) -> float:
    """The length falls as the form grows."""
    at_zero = 1 - _shape(line, horizontal, 0.0).length / line.length
    weight = min(line.dry, abs(line.wet)) * line.length
    near, at_near, far = 0.0, at_zero, -math.copysign(weight, at_zero)
    at_far = 1 - _shape(line, horizontal, far).length / line.length
    while at_far * at_zero > 0:
        near, at_near, far = far, at_far, 8 * far
        at_far = 1 - _shape(line, horizontal, far).length / line.length
    if at_far == 0:
        return far
    if at_zero == 0:
        return 0.0
    bracket, form = (near, at_near, far, at_far), far
    for step in range(_BRACKET_STEPS):
        form = _inside(bracket, step)
        too_short = 1 - _shape(line, horizontal, form).length / line.length
        if abs(too_short) <= _EXACT / 8 or form in (bracket[0], bracket[2]):
            break
        bracket = _narrowed(bracket, form, too_short)
    return form


Bracket = tuple[float, float, float, float]  # an older point and its value, then a newer one and its value


@inner
def _inside(bracket: Bracket, step: int) -> float:
    """False position. Bisecting now and then bounds the work where the function has a knee."""
    older, at_older, newer, at_newer = bracket
    point = newer + (older - newer) * at_newer / (at_newer - at_older)
    if step % 3 == 2 or not min(older, newer) < point < max(older, newer):
        return (older + newer) / 2
    return point


@inner
def _narrowed(bracket: Bracket, point: float, value: float) -> Bracket:
    """The Illinois rule: an end that stays has its value halved."""
    older, at_older, newer, at_newer = bracket
    if value * at_newer < 0:
        return newer, at_newer, point, value
    return older, at_older / 2, point, value


@inner
def _shape(line: _Drape, horizontal: float, form: float) -> _Shape:
    """The line for a given H and one more number, its `form` (N).

    Between the heights of its two ends, one height is the nearest to the level of rest. A positive form is V
    at that height, and the line runs from end to end without turning. With a negative form the line sags
    beyond that height, and the form is -V. Once the sag reaches the level of rest, the remainder of the form
    is the weight of the length that lies there.

    If the sag goes from air into water, the form goes on with V at the surface. By V at the end, the length
    would grow there like a square root, on which Newton's method fails.
    """
    stiffness = line.axial_stiffness
    nearest = min(max(line.rest, min(line.anchor, line.hull)), max(line.anchor, line.hull))
    vertical, at_surface, resting = abs(form), 0.0, 0.0
    if form < 0 and nearest > 0 and line.wet > 0:
        remainder = -form - _vertical(line.dry * nearest, horizontal, stiffness)
        if remainder > 0:
            at_surface = min(remainder, _vertical(-_potential(line, line.rest), horizontal, stiffness))
            vertical = _vertical(
                _excess(at_surface, horizontal, stiffness) + line.dry * nearest, horizontal, stiffness
            )
            resting = (remainder - at_surface) / line.wet
    elif form < 0:
        drop = _potential(line, nearest) - _potential(line, line.rest)
        vertical = min(-form, _vertical(drop, horizontal, stiffness))
        resting = (-form - vertical) / abs(line.wet)
    to_anchor, at_anchor = _leg(line, horizontal, vertical, nearest, line.anchor)
    to_hull, at_hull = _leg(line, horizontal, vertical, nearest, line.hull)
    total = plus(to_anchor, to_hull)
    if form < 0:
        strain = horizontal / stiffness
        total = plus(total, scaled(resting, (1.0, 1 + strain, horizontal * strain / 2)))
        total = plus(total, scaled(2.0, _sag(line, horizontal, vertical, nearest, at_surface)))
    if line.hull != nearest:
        heading_for = nearest
    elif form < 0:
        heading_for = line.rest
    else:
        heading_for = line.anchor
    lowest = _potential(line, nearest) - _excess(vertical, horizontal, stiffness)
    return _Shape(
        total[0],
        total[1],
        total[2] + lowest * line.length,
        math.copysign(at_hull, heading_for - line.hull),
        math.sqrt(horizontal**2 + at_anchor**2),
        resting,
    )


@inner
def _leg(line: _Drape, horizontal: float, vertical: float, start: float, end: float) -> tuple[Vector, float]:
    """The pieces from a height with V = `vertical` to an end, and V at that end."""
    total, stiffness = (0.0, 0.0, 0.0), line.axial_stiffness
    surface = min(max(0.0, min(start, end)), max(start, end))
    for height in (surface, end):
        if height != start:
            rise, weight = abs(height - start), line.dry if height + start > 0 else abs(line.wet)
            beyond = _vertical(
                _excess(vertical, horizontal, stiffness) + weight * rise, horizontal, stiffness
            )
            length = _length_for(rise, horizontal, vertical, beyond, stiffness)
            total = plus(total, _piece(length, weight, horizontal, vertical, beyond, stiffness))
            start, vertical = height, beyond
    return total, vertical


@inner
def _sag(line: _Drape, horizontal: float, vertical: float, start: float, wet: float) -> Vector:
    """The pieces from a height with V = `vertical` to where the line is level.

    wet: V where it goes from air into water, or 0.
    """
    total, stiffness = (0.0, 0.0, 0.0), line.axial_stiffness
    weight = line.dry if start > 0 else abs(line.wet)
    if wet > 0:
        length = _length_for(start, horizontal, wet, vertical, stiffness)
        total = _piece(length, line.dry, horizontal, wet, vertical, stiffness)
        vertical, weight = wet, line.wet
    if vertical > 0:
        total = plus(total, _piece(vertical / weight, weight, horizontal, 0.0, vertical, stiffness))
    return total


@inner
def _piece(length: float, weight: float, horizontal: float, low: float, high: float, ea: float) -> Vector:
    """The length, span and share of the energy of a piece in which V grows from `low` to `high`.

    The differences of the usual formulas are written as quotients, so that a taut line loses no digits.
    """
    at_low, at_high = math.sqrt(horizontal**2 + low**2), math.sqrt(horizontal**2 + high**2)
    growth, tensions = weight * length, at_low + at_high
    mean_inverse = math.log1p(growth * (tensions + low + high) / (tensions * (low + at_low))) / growth
    mean = (tensions / 2 + (low + high) ** 2 / (2 * tensions) + horizontal**2 * mean_inverse) / 2
    elastic = ((low**2 + low * high + high**2) / 3 + horizontal**2 / 2) / ea
    return scaled(length, (1.0, horizontal * (mean_inverse + 1 / ea), mean - horizontal + elastic))


@inner
def _length_for(rise: float, horizontal: float, low: float, high: float, ea: float) -> float:
    tensions = math.sqrt(horizontal**2 + low**2) + math.sqrt(horizontal**2 + high**2)
    return rise / ((low + high) * (1 / tensions + 0.5 / ea))


@inner
def _potential(line: _Drape, height: float) -> float:
    """∫w dz from the surface."""
    return height * (line.dry if height > 0 else line.wet)


@inner
def _excess(vertical: float, horizontal: float, ea: float) -> float:
    """By how much T + T²/2EA exceeds its value where the line is level."""
    return vertical**2 * (1 / (math.sqrt(horizontal**2 + vertical**2) + horizontal) + 0.5 / ea)


@inner
def _vertical(excess: float, horizontal: float, ea: float) -> float:
    """The inverse of `_excess`."""
    stretch = 1 + horizontal / ea
    more = 2 * excess / (stretch + math.sqrt(stretch**2 + 2 * excess / ea))
    return math.sqrt(more * (more + 2 * horizontal))
