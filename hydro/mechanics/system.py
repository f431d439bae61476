"""All the forces on some bodies: as objects for people, and as tables for compiled code."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from hydro.core.arrays import Floats, Records
from hydro.core.compiled import inner, kernel
from hydro.core.vectors import Vector
from hydro.geometry.immersion import BLOCK, Solid
from hydro.mechanics.buoyancy import Buoyancy, Liquid, add_buoyancy, add_liquid
from hydro.mechanics.connections import Connection, add_elastic, add_stiffness, opening_of, opening_rate
from hydro.mechanics.frames import MODES, frame_of
from hydro.mechanics.lines import PULL, Catenary, add_line
from hydro.mechanics.loads import IN_FULL, Couple, PointForce, add_couple, add_point_force
from hydro.mechanics.restraint import Restraint

Force = Buoyancy | Liquid | PointForce | Couple | Restraint | Connection
Tie = PointForce | Restraint | Connection  # what a case adds to the weights and the water
Kind = TypeVar("Kind", bound=Force)


class Tables(NamedTuple):
    """A table for each kind of force. `blocks` holds the solids of the hulls and the tanks."""

    blocks: Records
    hulls: Records
    liquids: Records
    point_forces: Records
    couples: Records
    lines: Records
    connections: Records


@dataclass(frozen=True, eq=False)
class Linearised:
    """The forces at one position, with six numbers for each body; see `frames`.

    pulls: a `PULL` for each line.
    """

    forces: Floats
    stiffness: Floats
    energy: float
    pulls: Records


class System:
    """Forces that know their bodies by number."""

    def __init__(self, forces: Iterable[Force]) -> None:
        self.forces = tuple(forces)

    @property
    def restraints(self) -> list[Restraint]:
        return [force for force in self.forces if isinstance(force, Restraint)]

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [force for force in self.forces if isinstance(force, kind)]

    @cached_property
    def tables(self) -> Tables:
        hulls, liquids = self.of_kind(Buoyancy), self.of_kind(Liquid)
        solids = [hull.solid for hull in hulls] + [liquid.solid for liquid in liquids]
        places, end = [], 0
        for solid in solids:
            first, end = end, end + len(solid.blocks)
            places.append({"first": first, "end": end, "center": solid.center, "size": solid.size})
        blocks = solids[0].blocks if len(solids) == 1 else _joined_blocks(tuple(solids))
        return Tables(
            blocks,
            table_of(Buoyancy, hulls, places),
            table_of(Liquid, liquids, places[len(hulls) :]),
            table_of(PointForce, self.of_kind(PointForce)),
            table_of(Couple, self.of_kind(Couple)),
            table_of(Catenary, self.of_kind(Catenary)),
            table_of(Connection, self.of_kind(Connection)),
        )

    def at(self, frames: Records, carried: Floats | None = None) -> Linearised:
        """carried: the load μ of each connection, with its reactions. By default it is the spring's alone."""
        tables = self.tables
        count = MODES * len(frames)
        forces, stiffness = np.zeros(count), np.zeros((count, count))
        pulls, loads = np.zeros(len(tables.lines), PULL), np.zeros((len(tables.connections), MODES))
        if carried is None:
            carried = loads
        energy = _linearise(tables, frames, pulls, loads, carried, forces, stiffness)
        return Linearised(forces, stiffness, energy, pulls)

    def largest_misfit(self, frames: Records) -> float:
        """By how much (m or rad) any joint is open in a direction that it holds."""
        largest = 0.0
        for joint, opening in zip(self.of_kind(Connection), self._openings(frames)[0], strict=True):
            largest = max(largest, float(np.abs(joint.held @ opening).max(initial=0)))
        return largest

    def constraints(self, frames: Records) -> Floats:
        """The rows H·∂g/∂q of all that the joints hold, shape (row, coordinate)."""
        rows = [np.zeros((0, MODES * len(frames)))]
        for joint, slope in zip(self.of_kind(Connection), self.opening_slopes(frames), strict=True):
            rows.append(joint.held @ slope)
        return np.vstack(rows)

    def opening_slopes(self, frames: Records) -> Floats:
        """∂g/∂q of each connection, shape (connection, direction, coordinate)."""
        return self._openings(frames)[1]

    def _openings(self, frames: Records) -> tuple[Floats, Floats]:
        connections = self.tables.connections
        openings = np.zeros((len(connections), MODES))
        slopes = np.zeros((len(connections), MODES, MODES * len(frames)))
        if len(connections):
            _fill_openings(connections, frames, openings, slopes)
        return openings, slopes


@lru_cache(maxsize=4)
def _joined_blocks(solids: tuple[Solid, ...]) -> Records:
    """Many systems differ only in their loads. As plain numbers the blocks are copied many times faster."""
    return np.concatenate([np.zeros(0), *(solid.blocks.view(float) for solid in solids)]).view(BLOCK)


def table_of(kind: type[Kind], forces: Sequence[Kind], more: Sequence[dict[str, object]] = ()) -> Records:
    """A row for each force, from its attributes. `more` has the fields that are no attributes."""
    rows = []
    for number, force in enumerate(forces):
        given = more[number] if more else {}
        row = [given[name] if name in given else getattr(force, name) for name in kind.row.names or ()]
        rows.append(tuple(row))
    return np.array(rows, kind.row)


@kernel
def with_loads(tables: Tables, point_forces: Records, couples: Records) -> Tables:
    """The same tables with the loads of one situation."""
    return Tables(
        tables.blocks, tables.hulls, tables.liquids, point_forces, couples, tables.lines, tables.connections
    )


@kernel
def _linearise(
    tables: Tables,
    frames: Records,
    pulls: Records,
    loads: Floats,
    carried: Floats,
    forces: Floats,
    stiffness: Floats,
) -> float:
    energy = add_all(tables, frames, pulls, loads, forces, stiffness)
    add_connection_stiffness(tables, frames, carried, stiffness)
    return energy


@inner
def add_all(
    tables: Tables, frames: Records, pulls: Records, loads: Floats, forces: Floats, stiffness: Floats
) -> float:
    """Every force in still water. The stiffness lacks that of the connections, which needs reactions."""
    energy = add_dry(tables, frames, IN_FULL, pulls, loads, forces, stiffness)
    for number in range(len(tables.hulls)):
        hull = tables.hulls[number]
        energy += add_buoyancy(hull, tables.blocks, frame_of(frames, hull.body), forces, stiffness)
    return energy


@inner
def add_dry(
    tables: Tables,
    frames: Records,
    shares: Vector,
    pulls: Records,
    loads: Floats,
    forces: Floats,
    stiffness: Floats,
) -> float:
    """Every force but the buoyancy, which waves change. `loads` becomes the K·g of each connection."""
    energy = 0.0
    for number in range(len(tables.point_forces)):
        load = tables.point_forces[number]
        energy += add_point_force(load, shares[load.acts], frame_of(frames, load.body), forces, stiffness)
    for number in range(len(tables.couples)):
        couple = tables.couples[number]
        energy += add_couple(couple, shares[couple.acts], frame_of(frames, couple.body), forces, stiffness)
    for number in range(len(tables.liquids)):
        tank = tables.liquids[number]
        energy += add_liquid(tank, tables.blocks, frame_of(frames, tank.body), forces, stiffness)
    for number in range(len(tables.lines)):
        line = tables.lines[number]
        energy += add_line(line, pulls[number], frame_of(frames, line.body), forces, stiffness)
    for number in range(len(tables.connections)):
        energy += add_elastic(tables.connections[number], frames, forces, loads[number])
    return energy


@inner
def add_connection_stiffness(tables: Tables, frames: Records, loads: Floats, stiffness: Floats) -> None:
    for number in range(len(tables.connections)):
        add_stiffness(tables.connections[number], frames, loads[number], stiffness)


@kernel
def _fill_openings(connections: Records, frames: Records, openings: Floats, slopes: Floats) -> None:
    for number in range(len(connections)):
        shift, turn = opening_of(connections[number], frames)
        for i in range(3):
            openings[number, i], openings[number, 3 + i] = shift[i], turn[i]
    speeds = np.zeros(slopes.shape[2])
    for column in range(len(speeds)):
        speeds[column] = 1.0
        for number in range(len(connections)):
            sliding, turning = opening_rate(connections[number], frames, speeds, 0.0)
            for i in range(3):
                slopes[number, i, column], slopes[number, 3 + i, column] = sliding[i], turning[i]
        speeds[column] = 0.0
