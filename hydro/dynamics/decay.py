"""Linear and quadratic damping from a record of free decay."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import approx_fprime, least_squares

from hydro.core.arguments import as_path, as_text
from hydro.core.arrays import Floats
from hydro.core.cells import has_word
from hydro.core.columns import in_seconds, names_time, read_columns
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike
from hydro.core.modes import as_written
from hydro.core.results import Printed
from hydro.core.units import ANGLE, LENGTH, Quantity, factor_of, units_named

# Headings are read in English and in Russian, the language of the papers and their pontoons' users.
_NAMES = {
    "surge": "surge",
    "sway": "sway",
    "heave": r"heave|вертикальн\w*",
    "roll": r"roll\w*|heel\w*|phi|φ|крен\w*",
    "pitch": r"pitch\w*|trim|дифферент\w*",
    "yaw": r"yaw|рыскан\w*",
}
# OpenFAST joins its words, and has a second name for each motion of the platform.
_HULL = r"ptfm|platform|hull|body|prp"
_CHANNELS = dict(zip(_NAMES, ("tdx", "tdy", "tdz", "rdx", "rdy", "rdz"), strict=True))
_OTHER_PARTS = r"bld|blade|nac|rotor|control|scroll"
_RATES = r"rate|velocity|speed|acc\w*|скорост\w*|ускорен\w*|\w*°?/(s|sec|с)|dps"
_TEMPERATURES = r"temp\w*|темп\w*"
_ANGLE_NAMES = "angle|угол"
# What a logger or a simulator writes beside the motion, and cannot be mistaken for it.
_OTHER_COLUMNS = "|".join(
    [*_NAMES.values(), _RATES, _TEMPERATURES, r"time\w*|ptfm\w*", rf"\w*({_OTHER_PARTS})\w*"]
)
_MAX_CYCLES = 30
_UNCERTAIN, _NO_DECAY = 0.15, 0.5  # misfits from which a record gets a warning, and is refused


@dataclass(frozen=True, repr=False)
class DecayFit(Printed):
    """The equation of free decay that fits a record: ``x'' + 2ζω·x' + β·x'|x'| + ω²·x = 0``.

    Here x is the motion from its rest value, in radians or metres.

    Attributes
    ----------
    omega : float
        The undamped natural frequency ω at small amplitude (rad/s).
    damping_ratio : float
        ζ, the ratio of all linear damping to critical damping. It includes radiation.
    damping_ratio_error : float
        The standard error of ζ, if the record's noise is uncorrelated.
    quadratic : float
        β (1/rad or 1/m).
    quadratic_error : float
        The standard error of β (1/rad or 1/m).
    misfit : float
        The root mean square of record minus fit, over that of the record.
    """

    omega: float
    damping_ratio: float
    damping_ratio_error: float
    quadratic: float
    quadratic_error: float
    misfit: float


def fit_decay(path: PathLike, *, mode: str = "roll") -> DecayFit:
    """Find linear and quadratic damping from a record of free decay.

    Parameters
    ----------
    path : str or path-like
        A table of text, such as CSV. Its header names the columns and their units, as in
        "time (s); roll (deg)". A warning names the other columns, unless they are known to hold
        something else.
    mode : {"surge", "sway", "heave", "roll", "pitch", "yaw"}, default "roll"
        The motion to fit.

    Returns
    -------
    DecayFit
        The natural frequency and both kinds of damping, with standard errors.

    Raises
    ------
    InputError
        If the columns or their units are unclear, or the record is no free decay.

    Notes
    -----
    The equation of `DecayFit` is integrated and fitted by least squares, over at most 30 cycles after the
    largest swing. The rest value and a cubic term of the stiffness are fitted too, so that neither passes for
    damping.

    Examples
    --------
    >>> import hydro, numpy as np
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "decay.csv")
    >>> time = np.arange(0, 10, 0.05)
    >>> roll = 8 * np.exp(-0.15 * time) * np.cos(3 * time)
    >>> np.savetxt(path, np.c_[time, roll], delimiter=",", header="time (s),roll (deg)")
    >>> fit = hydro.fit_decay(path)
    >>> round(fit.omega, 2), round(fit.damping_ratio, 3)
    (3.0, 0.05)
    >>> folder.cleanup()
    """
    path = as_path(path, "fit_decay: path")
    mode = as_text(mode, "fit_decay: mode")

    time, motion = _read_record(path, as_written(mode, _NAMES))
    try:
        fit = _fit(time.tobytes(), motion.tobytes())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if fit.misfit > _UNCERTAIN:
        warn(f"{path} differs from a free decay by {fit.misfit:.0%}, so its damping is uncertain.")
    return fit


def _read_record(path: PathLike, mode: str) -> tuple[Floats, Floats]:
    if mode not in _NAMES:
        raise InputError(f"mode is {mode!r}; give one of {', '.join(_NAMES)}.")
    quantity, unit = (ANGLE, "deg") if mode in ("roll", "pitch", "yaw") else (LENGTH, "m")
    names_motion = partial(_names_motion, mode, quantity)
    time, motion = read_columns(path, names_time, names_motion, f"time (s); {mode} ({unit})", _OTHER_COLUMNS)
    factor = factor_of(path, motion.heading, f"(?:{_HULL})?(?:{_NAMES[mode]})|{_ANGLE_NAMES}", quantity)
    if names_motion(motion.heading) == 1:
        warn(f"{path}: no column is named {mode}, so {motion.heading!r} is taken to be the {mode}.")
    seconds = in_seconds(path, replace(time, values=time.values - time.values[0]))
    return seconds, motion.values * factor


def _names_motion(mode: str, quantity: Quantity, heading: str) -> int:
    """How surely a heading names that motion, from 0 for not at all to 4 for its own name."""
    if has_word(heading, f"{_RATES}|{_TEMPERATURES}"):
        return 0
    if re.search(_OTHER_PARTS, heading):
        return 0
    if has_word(heading, f"(?:{_HULL})?(?:{_NAMES[mode]})"):
        return 4
    if has_word(heading, f"ptfm{_CHANNELS[mode]}i"):
        return 3
    has_unit = bool(units_named(heading, quantity))
    named = [name for name in _NAMES if name in heading or has_word(heading, _NAMES[name])]
    if named or "ptfm" in heading:
        return 2 if named == [mode] and has_unit else 0
    return int(has_unit or has_word(heading, _ANGLE_NAMES))


@lru_cache(maxsize=8)  # every analysis of a case asks for the same fit
def _fit(time_bytes: bytes, motion_bytes: bytes) -> DecayFit:
    time, motion = np.frombuffer(time_bytes), np.frombuffer(motion_bytes)
    motion = motion - np.median(motion[len(motion) // 2 :])
    start, omega, amplitude = _first_estimate(time, motion)
    phase = omega * (time[start:] - time[start])
    swing = motion[start:] / amplitude
    # In these units: frequency, ζ, β, cubic stiffness, rest value, and position and speed at the start.
    values = np.array([1.0, 0.03, 0.03, 0.0, 0.0, swing[0], np.sign(swing[phase < 2].sum())])
    bounds = [0.3, 0, 0, -0.9, -2, -3, -5], [3, 1, 5, 3, 2, 3, 5]
    for cycles in (2, 8, _MAX_CYCLES):  # lengthening the record keeps the fit on the right cycle
        used = phase <= 2 * np.pi * cycles
        residual = partial(_residual, phase=phase[used], swing=swing[used])
        result = least_squares(residual, values, lambda v, f=residual: approx_fprime(v, f, 1e-6), bounds)
        values = result.x
    misfit = float(np.linalg.norm(result.fun) / np.linalg.norm(swing[used] - values[4]))
    if misfit > _NO_DECAY:
        raise InputError(
            f"the record is not a free decay: the best fit differs from it by {misfit:.0%}. Keep only one "
            "release in calm water, and delete the rest."
        )
    variance = result.fun @ result.fun / max(len(result.fun) - len(values), 1)
    errors = np.sqrt(variance * np.diag(np.linalg.pinv(result.jac.T @ result.jac)))
    return DecayFit(
        omega=float(omega * values[0]),
        damping_ratio=float(values[1]),
        damping_ratio_error=float(errors[1]),
        quadratic=float(values[2] / amplitude),
        quadratic_error=float(errors[2] / amplitude),
        misfit=misfit,
    )


def _first_estimate(time: Floats, motion: Floats) -> tuple[int, float, float]:
    """The first sample past the rest value after the largest swing, the frequency, and the next amplitude.

    By then whoever heeled the pontoon has let go.
    """
    largest = int(np.argmax(np.abs(motion) >= 0.98 * np.abs(motion).max()))
    clear = largest + np.flatnonzero(np.abs(motion[largest:]) > 0.06 * abs(motion[largest]))
    turns = clear[1:][np.diff(np.sign(motion[clear])) != 0]
    if len(turns) < 3:
        raise InputError(
            "the record crosses its rest value fewer than three times after its largest swing; "
            "give a longer record of a free decay."
        )
    if np.median(np.diff(turns[:7])) < 3:
        raise InputError(
            "the record has fewer than six samples per cycle, or is only noise; record it at a higher "
            "sampling rate."
        )
    half_period = np.median(np.diff(time[turns[:7]]))
    return int(turns[0]), float(np.pi / half_period), float(np.abs(motion[turns[0] : turns[1]]).max())


def _residual(values: Floats, phase: Floats, swing: Floats) -> Floats:
    omega, ratio, quadratic, cubic, rest, position, speed = values.tolist()

    def slope(state: Floats, _: float) -> tuple[float, float]:
        x, v = state.tolist()
        # The exponential is 1 + cubic·x² for small x, and keeps a trial solution from running away.
        stiffness = omega**2 * math.exp(cubic * min(x * x, 4.0))
        return v, -(2 * ratio * omega + quadratic * abs(v)) * v - stiffness * x

    path = odeint(slope, [position, speed], phase, rtol=1e-10, atol=1e-11, mxstep=100_000)
    return np.asarray(rest + path[:, 0] - swing)
