"""The pontoon in still water."""

from numpy.typing import ArrayLike

from hydro.api.arguments import as_case
from hydro.api.conditions import assess_conditions, checked_cases, stability_of
from hydro.api.water_levels import levels_of
from hydro.case.case import Case, laid_out, only_hull
from hydro.case.stability import Stability
from hydro.core.arguments import as_choice, as_flag, as_numbers, as_text, optional
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.wording import some_of
from hydro.safety.assessment import StabilityAssessment, calm_water_of
from hydro.safety.water_levels import WaterLevels
from hydro.statics.afloat import require_topsides
from hydro.statics.assembly import Assembly, assemble_bodies
from hydro.statics.body import floating_body
from hydro.statics.booklet import CrossCurves, HydrostaticTable, kn_curves, tabulate
from hydro.statics.hydrostatics import Hydrostatics, hydrostatics_of
from hydro.statics.inclining import Axis
from hydro.statics.rest import Equilibrium, equilibrium_of
from hydro.statics.righting import RightingLever, check_axis, heel_angles, lever_curve


def hydrostatics(case: Case | PathLike, *, body: str | None = None) -> Hydrostatics:
    r"""Float a case in heave, heel and trim, and find its initial stability.

    Parameters
    ----------
    case
        The hull, its loading and its water.
    body
        The name of one of the case's [[bodies]] that has a hull. It lies as its joints and lines let it,
        and its metacentric heights are its own, without them.

    Returns
    -------
    Hydrostatics
        The floating position, the metacentric heights and the reserve buoyancy.

    Raises
    ------
    InputError
        If the hull sinks or lies aground.

    Notes
    -----
    For a displaced volume V and a second moment I of the waterplane, before any free-surface loss,

    .. math:: GM = z_B + \frac{I}{V} - z_G

    Examples
    --------
    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 2, "height": 1},
    ...     loading={"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
    ... )
    >>> result = hydro.hydrostatics(case)
    >>> round(result.draft, 3), round(result.gm_transverse, 3)
    (0.5, 0.517)
    """
    body = optional(as_text, body, "hydrostatics: body")
    case = as_case(case, "hydrostatics: case")

    names = [entry.name for entry in laid_out(case).bodies if entry.hull is not None]
    if names and body not in names:
        raise InputError(f"hydrostatics: body is {body!r}; give one of {some_of(names)}.")
    if not names and body is not None:
        raise InputError(f"hydrostatics: body is {body!r}; the case has one hull, so leave it out.")
    return hydrostatics_by_body(case, assemble_bodies(case))[body or ""]


def equilibrium(case: Case | PathLike) -> Equilibrium:
    r"""Find where the bodies rest under their weights, lines, forces and joints, and test that it is stable.

    Parameters
    ----------
    case
        One hull or several bodies. The loads of its [stability] do not act.

    Returns
    -------
    Equilibrium
        The position of each body, the tension of each line, the lines' stiffness and the joints' loads.

    Raises
    ------
    InputError
        If a line cannot reach its anchor, nothing holds a force, or a body sinks or lies aground.
    ConvergenceError
        If no position of rest is found.

    Notes
    -----
    Each line is an elastic catenary. With the weight w of an unstretched metre,
    which is less under water, its tension T keeps this sum constant along it:

    .. math:: T + \frac{T^2}{2 EA} - \int w \, dz

    Examples
    --------
    A thrust of 2 kN pulls a light rope taut. The rope stretches by 20 m × 2000 / 400,000 = 0.1 m.

    >>> import hydro
    >>> rope = {"name": "rope", "point": [-2, 0, 0.5], "anchor": [-22, 0, 0], "length": 20}
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 2, "height": 1},
    ...     loading={"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
    ...     lines=[rope | {"axial_stiffness": 4e5, "mass_per_length": 0.01, "diameter": 0.005}],
    ...     forces=[{"point": [0, 0, 0.5], "force": [2000, 0, 0]}],
    ... )
    >>> rest = hydro.equilibrium(case)
    >>> round(rest.tensions["rope"]), round(rest.positions["hull"].x, 3)
    (2000, 0.1)
    """
    case = as_case(case, "equilibrium: case")
    return equilibrium_of(assemble_bodies(case))


def hydrostatics_by_body(case: Case, assembly: Assembly) -> dict[str, Hydrostatics]:
    """The hydrostatics by the name of each body, which is empty for a single hull."""
    deck = case.stability.deck_edge if assembly.is_one_hull else Stability().deck_edge
    return {body.name: hydrostatics_of(body, deck) for body in assembly.bodies}


def righting_lever(
    case: Case | PathLike, *, heel_deg: ArrayLike | None = None, axis: Axis = "roll", free_trim: bool = True
) -> RightingLever:
    """Compute the righting lever GZ against heel, at constant displacement.

    GZ is the horizontal distance between the lines of weight and buoyancy. A positive GZ rights a positive
    heel. Lines, forces and a mooring add their moment, divided by the displacement.

    Parameters
    ----------
    case
        It needs a loading and a closed hull.
    heel_deg
        Angles from -180 to 180 in any order; by default every second degree. The maximum, the vanishing angle
        and the area do not depend on them.
    axis
        "roll" is about x. "pitch" is about y; heel and trim then swap their meanings.
    free_trim
        False holds the trim that the hull has at zero heel.

    Returns
    -------
    RightingLever
        The curve, and the range of stability to each side.

    Raises
    ------
    InputError
        If the hull sinks or has no topsides, or an angle is out of range.

    Warns
    -----
    HydroWarning
        If the hull would touch the bottom, or tip about the other axis, within its range.

    Examples
    --------
    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 2, "height": 1},
    ...     loading={"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
    ... )
    >>> hydro.righting_lever(case, heel_deg=[10, 20]).gz.round(3).tolist()
    [0.092, 0.192]
    """
    heel_deg = optional(as_numbers, heel_deg, "righting_lever: heel_deg")
    axis = as_choice(axis, Axis, "righting_lever: axis")
    free_trim = as_flag(free_trim, "righting_lever: free_trim")
    case = as_case(case, "righting_lever: case")

    degrees = heel_angles(heel_deg)
    check_axis(axis)
    require_topsides(only_hull(case, "a righting-lever curve"), "a righting-lever curve")
    return lever_curve(floating_body(case), case.stability.deck_edge, degrees, axis, free_trim)


def stability(case: Case | PathLike) -> StabilityAssessment:
    """Check a case against the loads and limits of its [stability] table, in each loading condition.

    Every choice of the loads is tried in every direction: steadily, suddenly and in the gust, and with each
    compartment flooded.

    Parameters
    ----------
    case
        It needs a loading and a closed hull.

    Returns
    -------
    StabilityAssessment
        Each criterion with its margin, and one verdict on all conditions. An unsafe pontoon is a result,
        not an error.

    Raises
    ------
    InputError
        If the hull has no topsides, or sinks as it is given. To sink in another condition is a failure.
    """
    case = as_case(case, "stability: case")
    return stability_of(assess_conditions(case))


def water_levels(case: Case | PathLike) -> WaterLevels:
    """Find the range of water level that the lines, the bottom and the gangway allow.

    The anchors, the bottom, the bank and the gangway's hinge stay where they are. At each level the pontoon
    gets the loads and the criteria of `stability` in still water, with its standards but without flooding.

    Parameters
    ----------
    case
        One hull with a loading. The range holds in all its loading conditions, whatever level they give.

    Returns
    -------
    WaterLevels
        The lowest and the highest level, above that of the case, and what limits each. Over a bank it also
        has the heel of the grounded hull.

    Raises
    ------
    InputError
        If the hull has no topsides, or does not float as it is given.

    Examples
    --------
    A box with a draft of 0.5 m floats in 2 m of water.

    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 2, "height": 1},
    ...     loading={"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
    ...     water={"depth": 2},
    ... )
    >>> levels = hydro.water_levels(case)
    >>> levels.lowest.level, levels.lowest.criterion
    (-1.49, 'Clearance to the bottom')
    """
    case = as_case(case, "water_levels: case")
    require_topsides(only_hull(case, "a range of water level"), "a range of water level")
    checked_cases(case)
    calm_water_of(floating_body(case), case.stability)  # bad input is told here, and not taken for a limit
    return levels_of(case)


def hydrostatic_table(case: Case | PathLike, drafts: ArrayLike) -> HydrostaticTable:
    """Tabulate the hull's hydrostatics against draft, on an even keel.

    Parameters
    ----------
    case
        Only its hull and its water count.
    drafts
        Above the hull's lowest point (m).

    Returns
    -------
    HydrostaticTable
        One entry for each draft.

    Raises
    ------
    InputError
        If a draft is not between the keel and the top of the hull.
    """
    drafts = as_numbers(drafts, "hydrostatic_table: drafts")
    case = as_case(case, "hydrostatic_table: case")

    return tabulate(only_hull(case, "a hydrostatic table"), case.water, drafts)


def cross_curves(
    case: Case | PathLike, masses: ArrayLike, *, heel_deg: ArrayLike | None = None, axis: Axis = "roll"
) -> CrossCurves:
    r"""Compute the cross curves of stability, KN, at zero trim.

    Parameters
    ----------
    case
        Only its hull and its water count.
    masses
        Displaced (kg).
    heel_deg
        Angles from -180 to 180; by default every 10° from 10° to 90°.
    axis
        "roll" is about x, and "pitch" about y.

    Returns
    -------
    CrossCurves
        KN for each mass and heel.

    Raises
    ------
    InputError
        If the hull cannot carry a mass or has no topsides, or an angle is out of range.

    Notes
    -----
    For a centre of gravity at the height KG above the keel,

    .. math:: GZ = KN - KG \sin\theta
    """
    masses = as_numbers(masses, "cross_curves: masses")
    heel_deg = optional(as_numbers, heel_deg, "cross_curves: heel_deg")
    axis = as_choice(axis, Axis, "cross_curves: axis")
    case = as_case(case, "cross_curves: case")

    return kn_curves(only_hull(case, "a cross curve"), case.water, masses, heel_deg, axis)
