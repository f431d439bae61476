"""The righting-lever curve."""

import math
from dataclasses import asdict, dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.results import Printed
from hydro.statics.body import FloatingBody
from hydro.statics.boundaries import Boundary, bottom_boundary
from hydro.statics.condition import Condition
from hydro.statics.deck import DeckEdge, deck_edge, freeboard
from hydro.statics.inclining import AXIS_DEG, Axis, Inclining
from hydro.statics.scan import STEP_DEG, first_zero, peak, settle, stations

MAX_VALUES = 5000


@dataclass(frozen=True, eq=False, repr=False)
class StabilityRange(Printed):
    """The righting lever from the hull's rest to where it vanishes, on one side.

    Angles carry their sign. A hull that capsizes by itself has no angles, and zero for its lever and areas.

    Attributes
    ----------
    equilibrium_deg
        Zero, the list or the angle of loll.
    max_gz
        The largest lever (m), positive on either side.
    max_gz_angle_deg
        Where the lever is largest.
    vanishing_angle_deg
        Where the lever returns to zero.
    area
        Under the whole curve, up to the vanishing angle (m·rad), positive on either side. Times the weight,
        it is the work to capsize. Standards limit smaller areas.
    deck_edge_angle_deg
        Where the deck edge goes under; the angle at rest if it is under already.
    area_to_max_gz
        Under the curve up to the largest lever (m·rad), which the IMO's rule for pontoons limits.
    """

    equilibrium_deg: float | None
    max_gz: float
    max_gz_angle_deg: float | None
    vanishing_angle_deg: float | None
    area: float
    deck_edge_angle_deg: float | None
    area_to_max_gz: float = field(default=0.0, kw_only=True)


@dataclass(frozen=True, eq=False, repr=False)
class RightingLever(StabilityRange):
    """The righting lever against heel. It also has the fields of `StabilityRange`, for positive heel.

    Attributes
    ----------
    negative_side
        The range towards negative heel.
    axis
        "roll" or "pitch".
    free_trim
        Whether the hull was free to trim.
    gm
        The metacentric height at zero heel (m).
    heel_deg
        Right-handed about the axis.
    gz
        The lever (m). A positive lever rights a positive heel.
    trim_deg
        At each heel, right-handed about the other axis.
    sinkage
        The depth of the hull's origin at each heel (m).
    dynamic_lever
        The area under the curve from zero heel, ∫GZ·cos(trim) d(heel) (m·rad).
    """

    negative_side: StabilityRange
    axis: Axis
    free_trim: bool
    gm: float
    heel_deg: Floats
    gz: Floats
    trim_deg: Floats
    sinkage: Floats
    dynamic_lever: Floats


def lever_curve(
    body: FloatingBody, given_deck: DeckEdge, degrees: Floats, axis: Axis, free_trim: bool
) -> RightingLever:
    """The righting lever at constant displacement; a positive GZ rights a positive heel."""
    body.require_large_angles("a righting-lever curve")
    curve = Inclining(body.condition, axis, free_trim=free_trim)
    deck = deck_edge(body, given_deck)
    angles = [math.radians(angle) for angle in degrees]
    curve.prepare(angles)
    positive, negative = _stability_range(curve, deck, 1), _stability_range(curve, deck, -1)
    _warn_of_limits(curve, body, (positive, negative), free_trim)
    levers = np.array([curve.lever(angle) for angle in angles])
    return RightingLever(
        **asdict(positive),
        negative_side=negative,
        axis=axis,
        free_trim=free_trim,
        gm=float(curve.state(0.0).metacentric_heights[0, 0]),
        heel_deg=degrees,
        gz=np.where(np.abs(levers) > curve.condition.lever_tolerance, levers, 0.0),
        trim_deg=np.degrees([curve.trim(angle) for angle in angles]).round(5) + 0.0,
        sinkage=np.array([curve.state(angle).sinkage for angle in angles]),
        dynamic_lever=np.array([curve.energy(angle) for angle in angles]),
    )


def peak_angle(body: FloatingBody, axis: Axis) -> float | None:
    """How far from rest (degrees) the lever peaks on the weaker side; None if that cannot be known."""
    if not body.hull.has_topsides or body.loading is None or body.support:
        return None
    body.require_large_angles("a righting-lever curve")
    return _peak_angle(body.condition, axis)


@lru_cache(maxsize=8)  # the motions from each set of coefficients ask for it
def _peak_angle(condition: Condition, axis: Axis) -> float:
    curve = Inclining(condition, axis)
    angles = []
    for side in (1, -1):
        if (rest := settle(curve.lever, 0.0, side, condition.lever_tolerance)) is None:
            return 0.0
        angles.append(abs(_peak_and_end(curve, rest, side)[0] - rest))
    return math.degrees(min(angles))


def _peak_and_end(curve: Inclining, rest: float, side: int) -> tuple[float, float]:
    """The heels beyond `rest` at which the lever peaks, and at which it vanishes or a line breaks."""

    def righting(heel: float) -> float:
        return side * curve.lever(heel)

    # The work over a full turn is zero, unless a mooring's spring or a thrust does some.
    full_turn = rest + side * 2 * math.pi
    vanishing = first_zero(righting, rest, full_turn)
    vanishing = curve.while_lines_hold(rest, full_turn if vanishing is None else vanishing)
    return peak(righting, rest, vanishing), vanishing


def _stability_range(curve: Inclining, deck: Floats, side: int) -> StabilityRange:
    """The range of positive stability towards `side` (+1 or -1)."""
    tolerance = curve.condition.lever_tolerance
    rest = settle(curve.lever, 0.0, side, tolerance)
    if rest is None:
        return StabilityRange(None, 0.0, None, None, 0.0, None)

    def dry_height(heel: float) -> float:
        return freeboard(deck, curve.state(heel))

    highest, vanishing = _peak_and_end(curve, rest, side)
    wet = first_zero(dry_height, rest, rest + side * 2 * math.pi) if dry_height(rest) > 0 else rest
    return StabilityRange(
        equilibrium_deg=math.degrees(rest),
        max_gz=side * curve.lever(highest),
        max_gz_angle_deg=math.degrees(highest),
        vanishing_angle_deg=math.degrees(vanishing),
        area=max(map(curve.energy, stations(rest, vanishing))) - curve.energy(rest),
        deck_edge_angle_deg=None if wet is None else math.degrees(wet),
        area_to_max_gz=curve.energy(highest) - curve.energy(rest),
    )


def _warn_of_limits(
    curve: Inclining, body: FloatingBody, ranges: tuple[StabilityRange, ...], free_trim: bool
) -> None:
    spans = [
        (math.radians(side.equilibrium_deg), math.radians(side.vanishing_angle_deg))
        for side in ranges
        if side.equilibrium_deg is not None and side.vanishing_angle_deg is not None
    ]
    angles = sorted((angle for span in spans for angle in stations(*span)), key=abs)
    tipping = next((angle for angle in angles if not curve.holds_trim(angle)), None)
    if tipping is not None and (free_trim or tipping == angles[0]):
        warn(
            f"From about {abs(math.degrees(tipping)):.0f}° the hull is unstable about the other axis, and "
            "would tip that way. Beyond that angle the curve overstates the stability."
        )
    if curve.condition.has_line_strengths:
        for _, end in spans:
            _warn_if_a_line_breaks(curve, end)
    if (bottom := bottom_boundary(body, 0)) is not None:
        _warn_if_aground(curve, bottom, angles, body)


def _warn_if_aground(curve: Inclining, bottom: Boundary, angles: list[float], body: FloatingBody) -> None:
    for angle in angles:
        places = np.array([curve.state(angle).place])
        if bottom.clearance(places[None])[0] <= 0:
            part = bottom.nearest_part(places)
            subject = f"the part {part!r}" if part else "the hull"
            where = "" if body.site.bank else f" at {curve.condition.water.depth:g} m"
            warn(
                f"From about {abs(math.degrees(angle)):.0f}° {subject} would touch the bottom{where}; the "
                "curve is for a hull that does not touch it."
            )
            return


def _warn_if_a_line_breaks(curve: Inclining, heel: float) -> None:
    share, line = curve.state(heel).most_loaded_line()
    if share > 1 - 1e-6:
        warn(
            f"The line {line!r} would break at {math.degrees(heel):.0f}°, so the range of stability ends "
            "there. Beyond that angle the curve is for lines that do not break."
        )


def check_axis(axis: str) -> None:
    if axis not in AXIS_DEG:
        raise InputError(f'axis is {axis!r}; give "roll" or "pitch".')


def heel_angles(heel_deg: ArrayLike | None = None) -> Floats:
    if heel_deg is None:
        heel_deg = np.arange(-180, 181, STEP_DEG)
    return numbers_within(heel_deg, "heel", -180, 180, "degrees")


def numbers_within(given: ArrayLike, name: str, low: float, high: float, unit: str) -> Floats:
    """The argument as a flat array, or an `InputError`."""
    try:
        values = np.array(given, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {given!r:.60}; give a list of numbers.") from None
    if values.ndim > 1 or not 1 <= values.size <= MAX_VALUES:
        raise InputError(
            f"{name} has the shape {values.shape}; give a flat list of 1 to {MAX_VALUES} numbers."
        )
    if len(outside := values[~((values >= low) & (values <= high))]):
        raise InputError(f"{name} holds {outside[0]:g}; give values from {low:.6g} to {high:.6g} {unit}.")
    return values
