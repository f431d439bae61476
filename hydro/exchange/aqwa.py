"""AQWA-LINE's .AH1 file. It is about each centre of gravity, and its time factor is exp(-iωt), as ours is."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.case.environment import Water
from hydro.coefficients.schema import assemble
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import DOFS
from hydro.exchange.mending import with_phase_at_origin, without_failures
from hydro.exchange.naming import check_counts, numbered_bodies, rigid_modes
from hydro.exchange.rows import numbered_lines, numbers_in

SUFFIXES = (".ah1", ".lis")
_N = len(DOFS)
_LIGHTEST_WATER = 20.0  # a smaller density is in tonnes per cubic metre
_DAMAGED = "The file is cut short or has lost lines; copy it again."


def read_aqwa(path: Path) -> xr.Dataset:
    """`path` is the .AH1 file, or the listing beside it."""
    if path.suffix.lower() == ".lis":
        path = _table_beside(path)
    sections = _Sections(path)
    count = max(len(sections.get("COG", ())), 1)
    check_counts(path, count)
    modes = rigid_modes(numbered_bodies(count))
    headings, omega = sections.waves(count)
    water, to_kilograms = _water(path, sections.numbers("GENERAL"), len(sections["GENERAL"]))
    # ADDEDMASS_HF is no limit but a solve at 100 rad/s, which can be wrong several times over.
    scaled: dict[str, Any] = {}
    for name, title in (("added_mass", "ADDEDMASS"), ("radiation_damping", "DAMPING")):
        scaled[name] = sections.coupled(title, count, len(omega))
    if not np.abs(scaled["added_mass"]).reshape(-1, count, _N, count, _N).sum(axis=(0, 2, 4)).all():
        warn(f"{path}: some of its bodies were solved without interaction, so their coupling is zero.")
    for name, title in (("hydrostatic_stiffness", "HYDSTIFFNESS"), ("inertia_matrix", "MASS")):
        scaled[name] = modes.padded(sections.rows(title, (count,), _N * _N))
    polar = sections.rows("FORCERAO", (count, len(headings), len(omega)), 2 * _N)
    force = (polar[:, :_N] * np.exp(1j * np.radians(polar[:, _N:]))).reshape(count, len(headings), -1, _N)
    scaled["excitation_force"] = force.transpose(2, 1, 0, 3).reshape(len(omega), len(headings), -1)
    scaled["mass"] = scaled["inertia_matrix"].diagonal()[::_N].squeeze()
    center = sections.rows("COG", (count,), 3).squeeze()
    variables = {name: values * to_kilograms for name, values in scaled.items()} | {"center_of_mass": center}
    for name, title, size in (("center_of_buoyancy", "COB", 3), ("volume", "DISPLACEMENT", 1)):
        if title in sections:
            variables[name] = sections.rows(title, (count,), size).squeeze()
    if "FIDD" in sections and sections.rows("FIDD", (count,), _N).any():
        warn(f"{path}: its additional damping (FIDD) is left out; give that in [motions.damping].")
    attrs = {"name": path.stem, "method": "AQWA results", "source": path.name}
    coefficients = assemble(water, center, omega, np.radians(headings), variables, attrs, modes)
    coefficients = with_phase_at_origin(coefficients, center[..., :2])
    return without_failures(coefficients.sortby(["omega", "wave_direction"]), path)


class _Sections(dict[str, list[tuple[int, str]]]):
    """The numbered lines under each keyword; those before the first one are under ""."""

    def __init__(self, path: Path) -> None:
        self.path, title = path, ""
        for number, line in numbered_lines(path, must_end=True):
            if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{2,}", line):
                if (title := line.upper()) in self:
                    raise InputError(
                        f"{path}, line {number}: {title} appears a second time; keep only one run in each "
                        "file."
                    )
                self[title] = []
            elif not re.match(r"\*(?!\*)", line):  # a row of stars is a number that did not fit
                self.setdefault(title, []).append((number, line))

    def numbers(self, title: str) -> Floats:
        if title not in self:
            raise InputError(f"{self.path} has no {title or 'list of waves'}. Is it an .AH1 file? {_DAMAGED}")
        # Indices are three columns wide, so that from 100 on they run together.
        values = []
        for number, line in self[title]:
            parted = re.sub(r"^((?:\d\s+)?\d{1,2})(\d{3})\s", r"\1 \2 ", line)
            values += numbers_in(self.path, number, parted)
        return np.array(values)

    def waves(self, count: int) -> tuple[Floats, Floats]:
        """The headings (degrees) and frequencies (rad/s), after each body's number and the counts of both."""
        values = self.numbers("")
        if len(values) < 5 or len(values) != count * (3 + values[1] + values[2]) or min(values[1:3]) < 1:
            bodies = "its" if count == 1 else f"{count} bodies'"
            raise InputError(f"{self.path} does not start with {bodies} headings and frequencies. {_DAMAGED}")
        first, *others = values.reshape(count, -1)[:, 1:]
        if any((other != first).any() for other in others):
            raise InputError(
                f"{self.path}: its bodies have different waves; solve them all for the same waves."
            )
        headings, omega = np.split(first[2:], [int(first[0])])
        if not (omega > 0).all():
            raise InputError(f"{self.path} has a frequency that is not positive; check the file.")
        return headings, omega

    def rows(self, title: str, counts: tuple[int, ...], size: int, listed: ArrayLike = True) -> Floats:
        """Records of `size` values, each after indices that run up to `counts`; shape (record, value).

        listed: False for the indices that have no record.
        """
        indices = np.argwhere(np.broadcast_to(listed, counts)) + 1
        values, width = self.numbers(title), len(counts) + size
        if len(values) == len(indices) * width:
            records = values.reshape(-1, width)
            if np.array_equal(records[:, : len(counts)], indices):
                return records[:, len(counts) :]
        raise InputError(f"{self.path}: {title} is not complete and in order. {_DAMAGED}")

    def coupled(self, title: str, count: int, frequencies: int) -> Floats:
        """Read a matrix of shape (frequency, force, motion).

        Two bodies that do not interact have no records.
        """
        values, bodies = self.numbers(title), range(1, count + 1)
        width = 3 + _N * _N  # a record starts with its two bodies and its frequency
        pairs = set(zip(values[::width], values[1::width], strict=False))
        listed = np.array([[i == j or (i, j) in pairs or (j, i) in pairs for j in bodies] for i in bodies])
        records = self.rows(title, (count, count, frequencies), _N * _N, listed[..., None])
        blocks = np.zeros((count, count, frequencies, _N, _N))
        blocks[listed] = records.reshape(-1, frequencies, _N, _N)
        return blocks.transpose(2, 0, 3, 1, 4).reshape(frequencies, count * _N, count * _N)


def _table_beside(listing: Path) -> Path:
    for suffix in (".AH1", ".ah1"):
        if listing.with_suffix(suffix).is_file():
            return listing.with_suffix(suffix)
    raise InputError(
        f"{listing} is AQWA's listing, and has no .AH1 file beside it; solve again with the option AHD1 "
        "(ASCII Hydrodynamic Database), and give that file."
    )


def _water(path: Path, general: Floats, lines: int) -> tuple[Water, float]:
    """Read the water, and the kilograms in the file's unit of mass.

    AQWA takes any units, which only the density and gravity show.
    """
    # Later versions have a line for each body, which starts with its number.
    if len(general) > 4 * lines:
        general = general[1:]
    values = general.tolist()
    if len(values) < 3:
        raise InputError(f"{path}: GENERAL lacks the depth, the density or gravity. {_DAMAGED}")
    depth, density, gravity = values[:3]
    if not 9.7 < gravity < 10.1:
        raise InputError(f"{path} has gravity {gravity:g}, so it is not in metres; solve again in m and kg.")
    to_kilograms = 1000.0 if density < _LIGHTEST_WATER else 1.0
    return Water(density=density * to_kilograms, gravity=gravity, depth=depth), to_kilograms
