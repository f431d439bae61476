"""Laws that every solver's results obey. All the importers put their results to the same tests here.

Real results break these laws a little, as on thin plates and at irregular frequencies. Each limit lies above
what sound runs of WAMIT, HAMS, NEMOH, AQWA and Capytaine show; see the validation of the imports.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import modes_of
from hydro.coefficients.unsolved import UNSOLVED, solved_modes
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE, SURGE, SWAY
from hydro.core.waves import group_velocity
from hydro.exchange.mending import with_phase_at_origin
from hydro.exchange.sizes import body_length, own_radiation, with_floor

_SMALLEST_MODE = 0.01  # of a body's largest; a smaller mode is judged against that
_NEGATIVE = 0.1  # of a mode's size
_STILL_SURFACE = 0.01  # ω²L/g, below which no water resonates, even in a deep moonpool
_MOSTLY = 0.75  # of the frequencies
_A_RANGE = 4  # frequencies; fewer may all be irregular ones
_UNSYMMETRIC = 0.5  # WAMIT's own results for a flap close above its base reach 0.4
_UNEQUAL_SUM = 0.1  # of the wave force's peak
_LONG_WAVE = 0.8  # heave force over heave stiffness, above which the force hardly depends on the heading
_NEIGHBOURS_UNSEEN = 0.1  # wavenumber times the extent of several bodies
_RIPPLE = 100  # wavenumber times a body's length
_FULL_LIFT = 0.5  # of ρgL²; a ripple reaches so little of a hull that it gives about a hundredth
_HASKIND_FACTOR = 1.6  # by which the heave damping may miss what the heave force implies
_ROUND_OFF = 1e-3  # of the largest stiffness
_MOST_NAMED = 6  # modes in one sentence
_MESH = "Check the mesh for holes, for panels that face inwards or overlap, and for a lid taken as hull."


@dataclass(frozen=True)
class Fault:
    """Something that is wrong with the coefficients, in words.

    is_impossible: no hull has such coefficients. Otherwise they are doubtful, or wrong only in part.
    """

    text: str
    is_impossible: bool = False


def check_plausible(coefficients: xr.Dataset, path: Path) -> None:
    """Refuse what is impossible, and warn of what is doubtful."""
    faults = faults_of(coefficients)
    for fault in faults:
        if fault.is_impossible:
            raise InputError(f"{path} cannot be right: {fault.text}")
    for fault in faults:
        warn(f"{path}: {fault.text}")


def faults_of(coefficients: xr.Dataset) -> list[Fault]:
    usual = np.median(own_radiation(coefficients), axis=0)
    sizes = with_floor(usual, coefficients, _SMALLEST_MODE, power=2)
    return [
        *_negative_added_mass(coefficients, sizes),
        *_negative_damping(coefficients, sizes),
        *_lack_of_reciprocity(coefficients, sizes),
        *_unequal_sum(coefficients),
        *_wrong_hydrostatics(coefficients),
        *_wrong_long_waves(coefficients),
        *_lift_by_ripples(coefficients),
    ]


def without_impossible_inertia(coefficients: xr.Dataset, path: Path) -> xr.Dataset:
    """A moment of inertia about the centre of gravity is never negative. The rest of the file still holds."""
    if not {"inertia_matrix", "center_of_mass"} <= set(coefficients) or UNSOLVED in coefficients:
        return coefficients
    central = move_reference_point(coefficients, coefficients["center_of_mass"].values)
    moments = central["inertia_matrix"].values.diagonal()
    is_negative = moments < -_ROUND_OFF * np.abs(moments).max()
    if not is_negative.any():
        return coefficients
    warn(
        f"{path}: its inertia is left out, because about the centre of gravity it is negative in "
        f"{_named(coefficients, is_negative)}. Give the hull's case, which supplies the inertia."
    )
    return coefficients.drop_vars("inertia_matrix")


def _negative_added_mass(coefficients: xr.Dataset, sizes: Floats) -> Iterator[Fault]:
    """Under a still surface added mass is kinetic energy. Only a resonance of the water makes it negative."""
    omega, own = coefficients["omega"].values, coefficients["added_mass"].values.diagonal(axis1=1, axis2=2)
    is_negative = (own < -_NEGATIVE * sizes) & solved_modes(coefficients)
    is_still = omega[0] ** 2 * body_length(coefficients) / float(coefficients["g"]) < _STILL_SURFACE
    if is_still and is_negative[0].any():
        worst = np.where(is_negative[0], own[0] / sizes, 0).argmin()
        yield Fault(
            f"the added mass in {modes_of(coefficients).keys[worst]} is {own[0, worst]:.3g} (SI units) at "
            f"{omega[0]:.3g} rad/s, and it cannot be negative in such long waves. {_MESH} Then solve again.",
            is_impossible=True,
        )
    elif len(omega) >= _A_RANGE and (is_mostly := is_negative.mean(axis=0) > _MOSTLY).any():
        yield Fault(
            f"the added mass in {_named(coefficients, is_mostly)} is negative at most frequencies. That is "
            f"right only near a resonance of the water, as in a gap. {_MESH}"
        )
    for limit in ("zero", "infinite"):
        if (matrix := coefficients.get(f"added_mass_{limit}_frequency")) is None:
            continue
        if (is_wrong := (matrix.values.diagonal() < -_NEGATIVE * sizes) & solved_modes(coefficients)).any():
            yield Fault(
                f"the added mass in {_named(coefficients, is_wrong)} is negative at {limit} frequency, so "
                "that limit is wrong. Solve again without it."
            )


def _negative_damping(coefficients: xr.Dataset, sizes: Floats) -> Iterator[Fault]:
    """Radiated waves can only carry energy away."""
    omega = coefficients["omega"].values
    own = coefficients["radiation_damping"].values.diagonal(axis1=1, axis2=2) / omega[:, None]
    is_negative = own < -_NEGATIVE * np.maximum(sizes, own_radiation(coefficients))
    is_negative &= solved_modes(coefficients)
    is_reversed = (is_negative.mean(axis=0) > 1 - _MOSTLY) & ((own < 0).mean(axis=0) > _MOSTLY)
    if len(omega) >= _A_RANGE and is_reversed.any():
        yield Fault(
            f"the damping in {_named(coefficients, is_reversed)} is negative at most frequencies, so the "
            f"water would drive the hull. Check the sign with which it was written. {_MESH}",
            is_impossible=True,
        )
    elif is_negative.any():
        yield Fault(
            f"the damping in {_named(coefficients, is_negative.any(axis=0))} is negative "
            f"{_where(omega, is_negative.any(axis=1))}, so the results there are wrong. Leave those "
            "frequencies out, or solve again with a lid and a finer mesh."
        )


def _lack_of_reciprocity(coefficients: xr.Dataset, sizes: Floats) -> Iterator[Fault]:
    """By Green's theorem, added mass and damping are symmetric matrices."""
    omega, is_solved = coefficients["omega"].values, solved_modes(coefficients)
    damping = coefficients["radiation_damping"].values / omega[:, None, None]
    radiation = coefficients["added_mass"].values + 1j * damping
    roots = np.sqrt(np.maximum(sizes, own_radiation(coefficients)))
    misses = np.abs(radiation - radiation.transpose(0, 2, 1)) / (roots[:, :, None] * roots[:, None, :])
    usual = np.median(misses, axis=0) * np.outer(is_solved, is_solved)
    if usual.max() > _UNSYMMETRIC:
        keys = modes_of(coefficients).keys
        row, column = divmod(int(usual.argmax()), len(usual))
        yield Fault(
            f"the two couplings between {keys[row]} and {keys[column]} should be equal, and they differ by "
            f"{100 * usual.max():.0f} % of those modes' own added mass and damping. Check that forces and "
            "motions are about the same point, and that the mesh is fine enough for thin parts."
        )


def _unequal_sum(coefficients: xr.Dataset) -> Iterator[Fault]:
    names = ("excitation_force", "Froude_Krylov_force", "diffraction_force")
    if not set(names) <= set(coefficients) or not coefficients.sizes["wave_direction"]:
        return
    total, incident, scattered = (coefficients[name].values for name in names)
    peaks = with_floor(np.abs(total).max(axis=(0, 1)), coefficients, _SMALLEST_MODE, power=1)
    is_unequal = (np.abs(total - incident - scattered) > _UNEQUAL_SUM * peaks).any(axis=(1, 2))
    if is_unequal.any():
        yield Fault(
            "the wave force is not the sum of its Froude-Krylov and diffraction parts "
            f"{_where(coefficients['omega'].values, is_unequal)}. Check that they come from one run."
        )


def _wrong_hydrostatics(coefficients: xr.Dataset) -> Iterator[Fault]:
    """Still water pushes a hull up, and does not resist its moving sideways."""
    if "volume" in coefficients and (coefficients["volume"].values < 0).any():
        yield Fault(f"the displaced volume is negative. {_MESH}", is_impossible=True)
    if "hydrostatic_stiffness" not in coefficients:
        return
    modes = modes_of(coefficients)
    arms = np.where(modes.is_rotation, body_length(coefficients), 1.0)
    stiffness = coefficients["hydrostatic_stiffness"].values / np.outer(arms, arms)
    # The second term is for a submerged body, which may have no stiffness but round-off.
    weight = float(coefficients["rho"] * coefficients["g"]) * body_length(coefficients) ** 2
    noise = _ROUND_OFF * max(np.abs(stiffness).max(), weight)
    is_wrong = np.zeros(len(modes), dtype=bool)
    for place in modes.rigid.values():
        own = stiffness.diagonal()[place]
        is_wrong[place][[SURGE, SWAY]] = np.abs(own[[SURGE, SWAY]]) > noise
        is_wrong[place][HEAVE] = own[HEAVE] < -noise
    if is_wrong.any():
        yield Fault(
            f"still water cannot give its stiffness in {_named(coefficients, is_wrong)}. The matrix may "
            "hold a mooring, or only stand in for the real one. Give the hull's case, which supplies it."
        )


def _wrong_long_waves(coefficients: xr.Dataset) -> Iterator[Fault]:
    """Test the body with the largest waterplane in the longest wave, if it is small beside that wave."""
    if not {"excitation_force", "hydrostatic_stiffness"} <= set(coefficients):
        return
    if not coefficients.sizes["wave_direction"]:
        return
    modes = modes_of(coefficients)
    points = modes.of_bodies(coefficients["rotation_center"].values)[:, :2]
    extent = np.hypot(*np.ptp(points, axis=0)) + body_length(coefficients)
    if len(modes.rigid) > 1 and coefficients["wavenumber"].values[0] * extent > _NEIGHBOURS_UNSEEN:
        return  # a neighbour's reflection makes the force depend on the heading
    longest = with_phase_at_origin(coefficients.isel(omega=[0]), -points).isel(omega=0)
    # A small waterplane radiates so little that the errors of the mesh, or a neighbour's waves, outweigh it.
    places, stiffness = list(modes.rigid.values()), longest["hydrostatic_stiffness"].values.diagonal()
    body = int(np.argmax([stiffness[place][HEAVE] for place in places]))
    heave = places[body].start + HEAVE
    force = np.abs(longest["excitation_force"].values[:, heave]).mean()
    if solved_modes(coefficients)[heave] and 0 < _LONG_WAVE * stiffness[heave] < force:
        yield from _wrong_energy(longest, heave)
        yield from _wrong_phase(longest, places[body], modes.turns()[body])


def _wrong_energy(longest: xr.Dataset, heave: int) -> Iterator[Fault]:
    """Test Haskind's relation, B33 = k·|X3|²/(4ρ·g·c_g)."""
    omega, k, rho, g, depth = (
        float(longest[name]) for name in ("omega", "wavenumber", "rho", "g", "water_depth")
    )
    force = np.abs(longest["excitation_force"].values[:, heave]).mean()
    expected = k * force**2 / (4 * rho * g * float(group_velocity(omega, depth, g)))
    ratio = longest["radiation_damping"].values[heave, heave] / expected
    if not 1 / _HASKIND_FACTOR < ratio < _HASKIND_FACTOR:
        yield Fault(
            f"at {omega:.3g} rad/s {modes_of(longest).keys[heave]} damping is {ratio:.2g} times what the "
            "heave force implies. The depth, the length scale or the kind of frequency is probably not the "
            "one that the run used."
        )


def _wrong_phase(longest: xr.Dataset, place: slice, turn: Floats) -> Iterator[Fault]:
    """A long wave pushes a hull forwards a quarter of a period before its crest arrives."""
    forces, headings = longest["excitation_force"].values[:, place], longest["wave_direction"].values
    horizontal = forces[:, [SURGE, SWAY]] @ turn[:2, :2].T
    forwards = horizontal[:, 0] * np.cos(headings) + horizontal[:, 1] * np.sin(headings)
    lift = forces[:, HEAVE]
    # Beyond the frequency at which it cancels, the lift on a spar is against the wave.
    is_clear = (lift.real > _LONG_WAVE * np.abs(lift)) & (np.abs(forwards) > 1e-6 * np.abs(lift))
    lag = (forwards * lift.conj())[is_clear]
    if len(lag) and (lag.imag > _LONG_WAVE * np.abs(lag)).all():
        yield Fault(
            f"at {float(longest['omega']):.3g} rad/s the wave pushes the hull forwards after its crest, and "
            "not before it. The forces were probably written with the opposite time factor, or the headings "
            "say where the waves come from. The phases of the motions would then be wrong."
        )


def _lift_by_ripples(coefficients: xr.Dataset) -> Iterator[Fault]:
    """The pressure of a wave fades within a fraction of its length, so a ripple cannot lift a hull."""
    if "excitation_force" not in coefficients:
        return
    shortest, length = coefficients.isel(omega=-1), body_length(coefficients)
    heaves = [place.start + HEAVE for place in modes_of(coefficients).rigid.values()]
    lift = np.abs(shortest["excitation_force"].values[:, heaves]).max(initial=0)
    full_lift = _FULL_LIFT * float(shortest["rho"] * shortest["g"]) * length**2
    if float(shortest["wavenumber"]) * length > _RIPPLE and lift > full_lift:
        yield Fault(
            f"a wave that is only {float(shortest['wavelength']):.2g} m long lifts the hull as a long wave "
            "does, so the frequencies are misread. If the first column of a table holds no periods, say what "
            "it holds, as in `hydro convert --first-column omega`.",
            is_impossible=True,
        )


def _named(coefficients: xr.Dataset, chosen: Booleans) -> str:
    names = np.array(modes_of(coefficients).keys)[chosen].tolist()
    if len(names) > _MOST_NAMED:
        return f"{len(names)} modes, such as {names[0]},"
    return ", ".join(names)


def _where(omega: Floats, chosen: Booleans) -> str:
    first, last = omega[chosen][[0, -1]]
    if chosen.sum() == 1:
        return f"at {first:.3g} rad/s"
    return f"at {chosen.sum()} frequencies from {first:.3g} to {last:.3g} rad/s"
