"""Where an assumed swing of the stiffness lies on the Ince-Strutt chart; `hydro.papers` fills these in."""

from dataclasses import dataclass

from hydro.dynamics.parametric.zones import Interval


@dataclass(frozen=True)
class Crossing:
    """Where the line of (5.8) lies inside one zone: (low, high) of `a` and of wave frequency (rad/s).

    damped_omega: what the pontoon's damping leaves of it; None if it closes the zone.
    """

    zone: int
    a: Interval
    omega: Interval
    damped_omega: Interval | None


@dataclass(frozen=True)
class SumpPoint:
    """The point of (5.8) for the sump wave of (3.15), with the growth rate per unit τ, undamped."""

    omega: float
    a: float
    q: float
    growth_rate: float
    stable: bool


@dataclass(frozen=True)
class PaperReading:
    """natural_frequency: of the mode alone, (2.3), with the dataset's added mass (rad/s).
    modulation_factor: p of (5.4), per metre.
    slope: q/a = p·A0/2, with `motions.gm_variation` as A0.
    sump: None if the case has no sump.
    """

    natural_frequency: float
    modulation_factor: float
    slope: float
    crossings: tuple[Crossing, ...]
    sump: SumpPoint | None
