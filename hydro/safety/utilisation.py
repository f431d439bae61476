"""How much of the room to one boundary an event uses, in its worst situation."""

from dataclasses import dataclass

from hydro.case.simulation import Simulation
from hydro.safety.events import Event, Wave
from hydro.safety.levels import Level, no_graver
from hydro.safety.policy import LEAST_SPARE, NEAR_CAPSIZE
from hydro.statics.boundaries import CAPSIZE, DECK
from hydro.statics.situations import Situation

Key = tuple[str, str]  # the kind of a boundary, and the body or the line that it belongs to


@dataclass(frozen=True)
class Attempt:
    """A situation in one form of an event.

    lag: of the gust or the sudden loads, after the deepest swing against them (natural periods).
    """

    situation: Situation
    wave: Wave
    lag: float = 0.0


@dataclass(frozen=True)
class Probability:
    """The probability that a random event reaches a boundary in its duration, and the ends of its range."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Utilisation:
    """used: 0 at rest without loads, and 1 at the boundary. For a line it is its share of the breaking load.
    room: the clearance at rest (m); None for a capsize or a line.
    loads: the attempt's situation in words.
    simulation: the keys that show it; None if it comes from linear theory.
    inclination_deg: the largest slope of a deck against the water in that simulation.
    rivals: by linear theory, the worst attempts for other parts of the hull.
    covered: the share of a sea's energy that was judged, if that is too little for a pass.
    is_over_a_bank: whether it is the clearance to a bank, which the solver does not know of.
    is_by_drift: whether it comes from the offset under the drift force and the swings about it.
    """

    event: Event
    kind: str
    part: str
    used: float
    room: float | None
    attempt: Attempt
    loads: str
    simulation: Simulation | None = None
    inclination_deg: float | None = None
    probability: Probability | None = None
    rivals: tuple[Attempt, ...] = ()
    covered: float | None = None
    is_over_a_bank: bool = False
    is_by_drift: bool = False

    @property
    def key(self) -> Key:
        return self.kind, self.part

    @property
    def is_loss(self) -> bool:
        """Water on the deck of a closed float is no loss, but it is a danger to people and motors."""
        return self.used >= 1 and self.kind != DECK

    @property
    def level(self) -> Level:
        """It is no graver than its event allows."""
        near = NEAR_CAPSIZE if self.kind == CAPSIZE else 1 - LEAST_SPARE
        if self.is_loss:
            return self.event.most
        if self.used > near:
            return no_graver("caution", self.event.most)
        if self.covered is not None:
            return "note"
        return no_graver("ok", self.event.most)
