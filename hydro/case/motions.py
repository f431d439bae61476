"""The table [motions]."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, field_validator, model_validator

from hydro.core.modes import is_rigid_mode
from hydro.core.table import Coordinate, Flag, NonNegative, Number, Point, Positive, Table

Mode = Annotated[
    Literal["surge", "sway", "heave", "roll", "pitch", "yaw"],
    BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name),
]
_Row = tuple[Number, Number, Number, Number, Number, Number]


class ModeDamping(Table):
    """Viscous damping of one mode about the centre of gravity, on top of the radiation damping.

    Attributes
    ----------
    ratio
        Linear damping as a fraction of critical, at the mode's natural frequency.
    linear
        The same in N·s/m or N·m·s/rad.
    quadratic
        In N·s²/m² or N·m·s²/rad². The force is `-quadratic·v·|v|`.
    path
        A free-decay record (CSV) to fit both to, in place of the other keys.
    """

    ratio: Annotated[Number, Field(ge=0, le=1)] | None = None
    linear: NonNegative | None = None
    quadratic: NonNegative | None = None
    path: Path | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.ratio is not None and self.linear is not None:
            raise ValueError("ratio and linear are two ways to give the same damping; keep one.")
        if self.path is not None and (self.ratio, self.linear, self.quadratic) != (None, None, None):
            raise ValueError(
                "the decay record gives both linear and quadratic damping; keep path, and remove the other "
                "keys."
            )
        return self


class Damping(Table):
    """The table [motions.damping]: viscous damping, as in `estimate = true` or `roll = { ratio = 0.02 }`.

    Attributes
    ----------
    surge
        Along x.
    sway
        Along y.
    heave
        Along z.
    roll
        About x.
    pitch
        About y.
    yaw
        About z.
    estimate
        Whether to estimate it from the hull's shape, for each mode that has a resonance and is not given.
    factor
        Multiplies all of it, whether given or estimated. It shows how much a result depends on the damping.
    """

    surge: ModeDamping | None = None
    sway: ModeDamping | None = None
    heave: ModeDamping | None = None
    roll: ModeDamping | None = None
    pitch: ModeDamping | None = None
    yaw: ModeDamping | None = None
    estimate: Flag = False
    factor: Annotated[Number, Field(ge=0, le=100)] = 1.0

    @classmethod
    def _own_key(cls, key: str) -> str:
        return key.lower() if is_rigid_mode(key) else key

    @property
    def given(self) -> dict[str, ModeDamping]:
        """The modes that have an entry."""
        return {mode: entry for mode, entry in self if isinstance(entry, ModeDamping)}


class Mooring(Table):
    """The table [motions.mooring]: a linear spring that carries no load at rest.

    Attributes
    ----------
    stiffness
        Six values from surge to yaw (N/m and N·m/rad), or a 6×6 matrix with the force as the row. A value
        may be negative, if the hull stays stable.
    point
        Where it acts (m, hull axes); the centre of gravity by default.
    """

    stiffness: tuple[_Row, _Row, _Row, _Row, _Row, _Row]
    point: Point | None = None

    @field_validator("stiffness", mode="before")
    @classmethod
    def _expand_diagonal(cls, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if not isinstance(value, list | tuple) or len(value) != 6:
            raise ValueError("give a list of six numbers, surge to yaw, or six such lists.")
        if any(isinstance(entry, list | tuple) for entry in value):
            return value
        return [[entry if row == column else 0.0 for column in range(6)] for row, entry in enumerate(value)]


class Sea(Table):
    """The table [motions.sea]: long-crested random waves, or random shaking of a sump.

    Attributes
    ----------
    significant_height
        Of a JONSWAP spectrum (m).
    significant_tilt_deg
        In a sump, in place of the height: four standard deviations of the tilt.
    peak_period
        Of the spectrum (s).
    gamma
        Its peak enhancement; 1 gives the Pierson-Moskowitz spectrum.
    path
        A spectrum (CSV), in place of the keys above.
    wind_speed
        At 10 m above the water (m/s). With `fetch` and the water's depth, it gives the height and the period.
    fetch
        The length of water that the wind blows over (m).
    duration
        The time in which the most probable largest motion is expected (s).
    """

    significant_height: Annotated[Positive, Field(le=50)] | None = None
    significant_tilt_deg: Annotated[Positive, Field(le=45)] | None = None
    peak_period: Annotated[Number, Field(ge=0.01, le=1000)] | None = None
    gamma: Annotated[Number, Field(ge=1, le=20)] = 3.3
    path: Path | None = None
    wind_speed: Annotated[Positive, Field(le=100)] | None = None
    fetch: Annotated[Number, Field(ge=1, le=1e7)] | None = None
    duration: Annotated[Positive, Field(le=1e10)] = 10_800.0

    @model_validator(mode="after")
    def _one_spectrum(self) -> Self:
        sizes = [size for size in (self.significant_height, self.significant_tilt_deg) if size is not None]
        if self.wind_speed is not None or self.fetch is not None:
            if None in (self.wind_speed, self.fetch) or sizes or self.peak_period or self.path:
                raise ValueError(
                    "give wind_speed and fetch together, and no height, period or path with them."
                )
            return self
        if self.path is not None and (sizes or self.peak_period is not None):
            raise ValueError("give either the path of a spectrum or JONSWAP's height and period, not both.")
        if self.path is None and (len(sizes) != 1 or self.peak_period is None):
            raise ValueError(
                "give peak_period with significant_height (in a sump, significant_tilt_deg instead), "
                "or wind_speed with fetch, or the path of a spectrum."
            )
        return self


class Rockfall(Table):
    """The table [motions.rockfall]: a rock that falls or slides into a sump.

    Attributes
    ----------
    volume
        Of the water that it pushes aside (m³).
    position
        Where it enters, from the basin's centre and in the basin's axes (m).
    duration
        The time that it takes to go under (s).
    """

    volume: Annotated[Positive, Field(le=1e7)]
    position: tuple[Coordinate, Coordinate]
    duration: Annotated[Number, Field(ge=0.01, le=1000)]


class Ground(Table):
    """The table [motions.ground]: a blast or an earthquake that shakes a sump, in any horizontal direction.

    Attributes
    ----------
    acceleration
        The amplitude of a burst of sine waves (m/s²).
    frequency
        Of that burst (Hz).
    duration
        Of that burst (s). It is rounded up to whole cycles.
    path
        A record of acceleration against time (CSV), in place of the keys above.
    """

    acceleration: Annotated[Positive, Field(le=50)] | None = None
    frequency: Annotated[Number, Field(ge=0.001, le=200)] | None = None
    duration: Annotated[Positive, Field(le=1000)] | None = None
    path: Path | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        burst = [self.acceleration, self.frequency, self.duration]
        is_burst = self.path is None and None not in burst
        is_record = self.path is not None and burst == [None, None, None]
        if not (is_burst or is_record):
            raise ValueError("give either acceleration, frequency and duration, or the path of a record.")
        return self


class Motions(Table):
    """The table [motions]: what acts on the pontoon besides the water, and the waves that it is judged in.

    Attributes
    ----------
    held
        Modes of the centre of gravity that cannot move. The papers hold surge, sway and yaw.
    damping
        Viscous damping.
    mooring
        A linear spring.
    wave_height
        Of the regular design wave (m, crest to trough), or the steepest wave where that is lower. Quadratic
        damping is linearised in it, and margins refer to it.
    tilt_deg
        In a sump, shaking that is held at the worst frequency: its acceleration over g, as an angle.
        It counts in the verdict only if it is given.
    dangerous_factor
        The dynamic factor from which a band of waves counts as dangerous.
    gm_variation
        The swing of metacentric height that paper C assumes (m), its A0 and B0.
    sea
        Random waves or shaking.
    rockfall
        A rock that falls into the sump.
    ground
        A blast or an earthquake that shakes the sump.
    point
        Where accelerations are wanted (m, hull axes); the centre of gravity by default.
    """

    held: tuple[Mode, ...] = ()
    damping: Damping = Field(default_factory=Damping)
    mooring: Mooring | None = None
    wave_height: Annotated[Positive, Field(le=50)] = 0.2
    tilt_deg: Annotated[Positive, Field(le=45)] = 0.2
    dangerous_factor: Annotated[Number, Field(gt=1)] = 2.0
    gm_variation: Annotated[Positive, Field(le=100)] = 0.2
    sea: Sea | None = None
    rockfall: Rockfall | None = None
    ground: Ground | None = None
    point: Point | None = None

    @field_validator("held")
    @classmethod
    def _something_moves(cls, held: tuple[Mode, ...]) -> tuple[Mode, ...]:
        if len(set(held)) == 6:
            raise ValueError("holds all six modes, so nothing moves; free at least one.")
        return held
