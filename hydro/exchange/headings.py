"""Headings for a simulator, which interpolates linearly between any two neighbours in its table."""

from itertools import pairwise

import numpy as np
import xarray as xr

from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import modes_of
from hydro.coefficients.variables import FORCE, PAIRS
from hydro.core.arrays import Floats, Integers
from hydro.core.errors import warn
from hydro.core.rigid_body import DOFS
from hydro.exchange.mending import with_phase_at_origin
from hydro.exchange.sizes import with_floor
from hydro.exchange.symmetry import MIRRORS, is_symmetric

# Even in long waves, a line across 30° misses cos β by 3.4 %, and the yaw moment's sin 2β by 13 %.
WIDEST_STEP_DEG = 30.0
_LARGE_ERROR = 0.15  # of a mode's largest force; above what the widest step gives in long waves
_SMALLEST_MODE = 0.1  # of a body's largest force; a smaller mode is judged against that


def heading_tables(coefficients: xr.Dataset, program: str) -> list[xr.Dataset]:
    """A dataset for each range of headings that has no gap, starting with the one nearest to 0°.

    A simulator cannot leave its table, so it then never crosses a gap.
    """
    if "excitation_force" not in coefficients:
        return [coefficients]
    completed = _with_mirror_images(coefficients)
    tables = [_at(completed, places, headings) for places, headings in _arcs(_degrees(completed))]
    tables.sort(key=lambda table: (abs(default_direction(table)), -default_direction(table)))
    if completed is not coefficients:
        warn(f"The hull's symmetry gives further headings, so the export has {_listed(tables)}.")
    if direction := default_direction(tables[0]):
        warn(
            f"{program}'s default wave direction of 0° is not among the headings. Set it to {direction:g}°, "
            "as the exported input does, or solve again with 0 in waves.headings_deg."
        )
    return tables


def ranges_within(source: xr.Dataset, table: xr.Dataset, *, one_heading: bool) -> list[xr.Dataset]:
    """`source` at each range of its headings that has no gap, as far as they lie within those of `table`."""
    places, headings = _within(source, table)
    is_gap = np.diff(headings).round(3) > WIDEST_STEP_DEG
    breaks = np.flatnonzero(is_gap | one_heading) + 1
    ranges = [part for part in np.split(np.arange(len(places)), breaks) if len(part)]
    # A whole circle has one heading at both ends. Alone, it is not worth a second range.
    if len(ranges) > 1 and places[0] == places[-1]:
        if len(ranges[0]) == 1 and (headings[0] != 0 or len(ranges[-1]) > 1):
            del ranges[0]
        elif len(ranges[-1]) == 1:
            del ranges[-1]
    return [_at(source, places[part], headings[part]) for part in ranges]


def without_range(source: xr.Dataset, tables: list[xr.Dataset]) -> list[float]:
    """The headings (degrees) of `source` that no table covers."""
    turns = _degrees(source) % 360
    covered = np.concatenate([turns[_within(source, table)[0]] for table in tables])
    return [float(heading) for heading in _degrees(source)[~np.isin(turns, covered)]]


def _within(source: xr.Dataset, table: xr.Dataset) -> tuple[Integers, Floats]:
    """Find the headings of `source` that the table covers: their places, and their values in its range."""
    lowest, highest = heading_range(table)
    turns, places = np.unique((_degrees(source) - lowest).round(6) % 360, return_index=True)
    headings, places = (lowest + np.append(turns, turns + 360)).round(6), np.tile(places, 2)
    return places[headings <= highest], headings[headings <= highest]


def first_heading(coefficients: xr.Dataset) -> float:
    """The heading (degrees) that points nearest to 0°, as the table has it."""
    return float(min(_degrees(coefficients), key=lambda heading: (abs(_wrapped(heading)), abs(heading))))


def default_direction(coefficients: xr.Dataset) -> float:
    """The first heading, turned to lie above -180° and up to 180°. HydroDyn takes no other."""
    return _wrapped(first_heading(coefficients))


def heading_range(coefficients: xr.Dataset) -> tuple[float, float]:
    """The lowest and the highest heading (degrees)."""
    return float(_degrees(coefficients).min()), float(_degrees(coefficients).max())


def range_in_words(coefficients: xr.Dataset) -> str:
    lowest, highest = heading_range(coefficients)
    return f"{lowest:g}°" if lowest == highest else f"{lowest:g}° to {highest:g}°"


def widest_gap(coefficients: xr.Dataset) -> tuple[float, float] | None:
    """The neighbours (degrees) that lie farthest apart in a sorted table, if that is too far."""
    pairs = pairwise(np.unique(_degrees(coefficients)).tolist())
    gaps = [(first, second) for first, second in pairs if round(second - first, 3) > WIDEST_STEP_DEG]
    return max(gaps, key=lambda gap: gap[1] - gap[0], default=None)


def interpolation_fault(tables: list[xr.Dataset]) -> str | None:
    """Say from which frequency a straight line between two headings is far from the force, if it ever is."""
    forces = np.concatenate([table["excitation_force"].values for table in tables], axis=1)
    peaks = with_floor(np.abs(forces).max(axis=(0, 1)), tables[0], _SMALLEST_MODE, power=1)
    errors = np.max([_interpolation_errors(table, peaks) for table in tables], axis=0)
    if errors.max() <= _LARGE_ERROR:
        return None
    omega = tables[0]["omega"].values[errors > _LARGE_ERROR][0]
    return (
        f"From {omega:.3g} rad/s the wave force changes so fast with the heading that a simulator's "
        f"interpolation is wrong by over {100 * _LARGE_ERROR:.0f} % of its peak. In such waves use only the "
        "solved headings, or solve with closer ones."
    )


def _interpolation_errors(table: xr.Dataset, peaks: Floats) -> Floats:
    """Estimate the error at each frequency. A chord of length h misses a curve by h²/8 of its curvature."""
    forces, steps = table["excitation_force"].values / peaks, np.diff(_degrees(table))[:, None]
    changes = np.diff(forces, axis=1)
    if len(steps) < 2:
        # Two headings show no curvature, so the change is taken for a turn of the phase.
        return np.asarray((np.abs(changes) ** 2 / 8).max(axis=(1, 2), initial=0))
    curvatures = 2 * np.diff(changes / steps, axis=1) / (steps[:-1] + steps[1:])
    return np.asarray((np.abs(curvatures) * np.maximum(steps[:-1], steps[1:]) ** 2 / 8).max(axis=(1, 2)))


def _arcs(degrees: Floats) -> list[tuple[Integers, Floats]]:
    """The places and the rising headings of each range without a gap. A range may pass 180° or 360°."""
    lowest = degrees.min()
    turns, places = np.unique((degrees - lowest).round(6) % 360, return_index=True)
    ends = np.flatnonzero(np.diff(turns, append=360).round(3) > WIDEST_STEP_DEG)
    if len(ends) == 0:
        if np.ptp(degrees) >= 360:
            turns, places = np.append(turns, 360), np.append(places, places[0])
        return [(places, lowest + turns)]
    arcs = []
    for end, next_end in pairwise([*ends, ends[0] + len(turns)]):
        members = np.arange(end + 1, next_end + 1) % len(turns)
        start = degrees[places[members[0]]]
        if start == -180 and 180 in degrees and len(members) == 1:  # head seas keep their usual name
            start = 180.0
        headings = start + (turns[members] - turns[members[0]]) % 360
        if headings[0] <= 360 <= headings[-1]:  # WEC-Sim does not know that 360° is its default of 0°
            headings -= 360
        arcs.append((places[members], headings))
    return arcs


def _at(coefficients: xr.Dataset, places: Integers, headings_deg: Floats) -> xr.Dataset:
    direction = coefficients["wave_direction"].variable
    return coefficients.isel(wave_direction=places).assign_coords(
        wave_direction=(direction.dims, np.radians(headings_deg), direction.attrs)
    )


def _listed(tables: list[xr.Dataset]) -> str:
    return ", ".join(range_in_words(table) for table in sorted(tables, key=heading_range))


def _wrapped(heading: float) -> float:
    return round(180 - (180 - float(heading)) % 360, 6) + 0.0


def _degrees(coefficients: xr.Dataset) -> Floats:
    return np.asarray(np.degrees(coefficients["wave_direction"].values).round(6) + 0.0)


def _with_mirror_images(coefficients: xr.Dataset) -> xr.Dataset:
    """Where 0° is missing, add the mirror images of the headings, as far as the hull is symmetric."""
    # A mirror may swap two bodies, and a dataset does not know the symmetry of a flexible mode.
    if default_direction(coefficients) == 0 or modes_of(coefficients).names != DOFS:
        return coefficients
    middle = coefficients["center_of_buoyancy"].values * [1, 1, 0]
    local = with_phase_at_origin(move_reference_point(coefficients, middle), -middle[:2])
    mirrors = [(along, signs) for along, signs in MIRRORS.items() if is_symmetric(local, along)]
    # Each heading from -180° to 180°, with the given one that it is an image of, and the signs.
    sources = {}
    for place, heading in enumerate(_degrees(local)):
        sources[(heading + 180) % 360 - 180] = place, np.ones(len(DOFS))
    solved_count = len(sources)
    for along, signs in mirrors:
        images = {
            round((2 * along - heading + 180) % 360 - 180, 6): (place, before * signs)
            for heading, (place, before) in sources.items()
        }
        sources = images | sources
    if len(sources) == solved_count:
        return coefficients
    if -180 in sources:
        sources[180] = sources[-180]
    headings = sorted(sources)
    places, factors = zip(*(sources[heading] for heading in headings), strict=True)
    full = _at(local, np.array(places), np.array(headings))
    for name, force in full.data_vars.items():
        if force.dims in (FORCE, PAIRS) and not str(name).endswith("_error"):
            full[name] = force.copy(data=force.values * np.array(factors))
    return move_reference_point(
        with_phase_at_origin(full, middle[:2]), coefficients["rotation_center"].values
    )
