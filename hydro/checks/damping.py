"""How far the verdict rests on the viscous damping: the assessment with half of it, and with its estimate."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from hydro.case.motions import Motions
from hydro.checks.check import HIDDEN_DANGER, OTHER, Bar, Check, Remark, Words
from hydro.checks.in_motion import InMotion, in_motion_checks
from hydro.core.errors import ConvergenceError, InputError
from hydro.core.modes import mode_name, mode_words
from hydro.core.threads import side_by_side
from hydro.core.wording import listed, significant
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, viscous_damping
from hydro.dynamics.damping_estimate import estimate_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.natural import RESTORED_MODES, TILTING_MODES, hull_roots
from hydro.safety.levels import LEVELS, Level
from hydro.safety.models import Model
from hydro.safety.utilisation import Key
from hydro.safety.verdict import Assessment, Design, assess_to_first_danger


@dataclass(frozen=True)
class ExcessDamping:
    """The given and the estimated damping of one mode, as fractions of critical at the same amplitude."""

    mode: str
    given: float
    estimated: float
    body: str = ""


@dataclass(frozen=True, eq=False)
class LessDamping(Check):
    """What less damping does to the checks in motion.

    worse: those that have become a caution or a danger, gravest first. None if they were not all made.
    """

    worse: tuple[InMotion, ...] | None

    tried: ClassVar[str]  # the damping, as a headline names it

    @property
    def is_danger(self) -> bool:
        return any(check.level == "danger" for check in self.worse or ())

    def clause(self) -> str:
        if not self.worse:
            return ""
        return f"with {self.tried} damping {_what_follows(self.worse)}"

    def rank(self) -> int:
        return HIDDEN_DANGER if self.is_danger else OTHER

    def _outcome(self, damping: str) -> str:
        if self.worse is None:
            return f"Some checks could not be made with {damping}, so its effect is not known."
        if not self.worse:
            return f"With {damping} the verdict stays the same."
        text = f"With {damping} there is a new {self.worse[0].level}: {_what_follows(self.worse)}."
        if self.is_danger:
            text += " Measure the damping in a decay test."
        return text


@dataclass(frozen=True, eq=False)
class HalfDamping(LessDamping):
    is_danger_already: bool = False

    tried = "half the estimated"

    def words(self) -> Words:
        if self.is_danger_already:
            return "Half the damping", "It is a danger already, so half the viscous damping was not tried."
        return "Half the damping", self._outcome("half the viscous damping")

    def bar(self) -> Bar:
        return Bar(values="the same verdict" if self.level == "ok" else "")


@dataclass(frozen=True, eq=False)
class GivenDamping(LessDamping):
    """The assessment with the estimate, in place of a given damping that is far above it."""

    excesses: tuple[ExcessDamping, ...]

    tried = "the estimated"

    def words(self) -> Words:
        given, estimated = [], []
        for excess in self.excesses:
            mode = mode_words(mode_name(excess.body, excess.mode))
            given.append(f"{significant(100 * excess.given, 2)} % in {mode}")
            estimated.append(f"{significant(100 * excess.estimated, 2)} % in {mode}")
        return "The given damping", (
            f"The case gives {listed(given)}, of the critical damping. The estimate from the hull's shape is "
            f"only {listed(estimated)}. {self._outcome('the estimate')} Unless your values are measured, "
            "replace them with estimate = true in [motions.damping]."
        )


def _what_follows(worse: tuple[InMotion, ...]) -> str:
    """The gravest changes with less damping, as a clause."""
    clauses = [check.clause() for check in worse if check.level == worse[0].level]
    return listed(list(dict.fromkeys(clauses)))


def damping_checks(design: Design, assessment: Assessment) -> list[Check]:
    """Less damping cannot make a danger safe, so a danger is not judged again."""
    if not assessment.utilisations:
        return []
    model = _any_model(design)
    if model is None or not (model.viscous.linear.any() or model.viscous.quadratic.any()):
        return []
    if assessment.failures:
        return [HalfDamping("note", None, is_danger_already=True)]
    worse, with_the_estimate = side_by_side(
        partial(_worse, design.with_motions(_halved), assessment),
        partial(_with_the_estimate, design, assessment, model.equation),
    )
    half = HalfDamping("ok" if worse == () else "note", worse)
    # Half of an estimate is within its range, so a danger there is a caution. Given damping is trusted.
    if model.viscous.estimates and (half.is_danger or worse is None):
        half = replace(half, level="caution")
    return [half, *with_the_estimate]


def _any_model(design: Design) -> Model | None:
    try:
        return design.models.open_water
    except InputError:  # only a sump's own coefficients are stored
        return design.models.sump


def excess_damping(equation: Equation) -> list[ExcessDamping]:
    """The modes that are given more than the estimate's range allows. A decay test is not doubted."""
    excesses = []
    for part in equation.each_alone().values():
        settings = part.settings.damping
        modes = [mode for mode in (*TILTING_MODES, *RESTORED_MODES) if mode in settings.given]
        modes = [mode for mode in dict.fromkeys(modes) if settings.given[mode].path is None]
        if not modes or not settings.factor:
            continue
        viscous = viscous_damping(part)
        _, estimates = estimate_damping(part, ())
        for mode in modes:
            if mode not in estimates:
                continue
            estimate = estimates[mode]
            index = part.modes.index(mode)
            speed = estimate.omega * estimate.amplitude
            equivalent = viscous.linear[index] + HARMONIC_EQUIVALENT * speed * viscous.quadratic[index]
            given = float(equivalent / (2 * estimate.omega * hull_roots(part, mode)[0].inertia))
            # The factor scales what the case uses, and not what the shape explains.
            if given > estimate.high / settings.factor:
                name = part.body.name if part.body else ""
                excesses.append(ExcessDamping(mode, given, estimate.ratio / settings.factor, name))
    return excesses


def _with_the_estimate(design: Design, assessment: Assessment, equation: Equation) -> list[Check]:
    try:
        excesses = tuple(excess_damping(equation))
    except (InputError, ConvergenceError) as error:
        text = f"It could not be compared with an estimate from the hull's shape. {error}"
        return [Remark("note", "The given damping", text)]
    if not excesses:
        return []

    def estimated(motions: Motions) -> Motions:
        changes = {excess.mode: None for excess in excesses} | {"estimate": True}
        damping = motions.damping.model_copy(update=changes | {"factor": min(motions.damping.factor, 1.0)})
        return motions.model_copy(update={"damping": damping})

    worse = _worse(design.with_motions(estimated), assessment)
    return [GivenDamping("note" if worse == () else "caution", worse, excesses)]


def _halved(motions: Motions) -> Motions:
    damping = motions.damping.model_copy(update={"factor": motions.damping.factor / 2})
    return motions.model_copy(update={"damping": damping})


def _worse(design: Design, before: Assessment) -> tuple[InMotion, ...] | None:
    after = assess_to_first_danger(design, before.leads, with_deck=True)
    if after.not_made.keys() - before.not_made.keys() and not after.failures:
        return None
    known = {_state(check) for check in in_motion_checks(before)}
    worse = [check for check in in_motion_checks(after) if check.level != "ok" and _state(check) not in known]
    return tuple(sorted(worse, key=lambda check: LEVELS.index(check.level)))


def _state(check: InMotion) -> tuple[Key, Level, bool]:
    """What must differ for a check to be news."""
    return check.utilisation.key, check.level, check.utilisation.used >= 1
