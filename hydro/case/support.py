"""The table [support]."""

from typing import Literal, Self

from pydantic import model_validator

from hydro.core.table import Length, Point, Table, TableError


class Support(Table):
    """The table [support]: what holds a hull that does not float freely.

    Attributes
    ----------
    type
        A "fixed" hull cannot move. A "tethered" one moves, and a constant vertical force makes up the
        difference between its buoyancy and its weight. The tether's springs are the mooring's.
    draft
        The depth of the lowest point (m), with the hull upright. At `water.depth` the hull stands on the
        bottom. By default a mesh file lies at its waterline, and a fixed hull where it would float.
    point
        Where the tether acts (m, hull axes). By default that is the mooring's point. Without one it is at the
        keel, or at the top of a hull that hangs, on the line where it balances the hull.
    """

    type: Literal["fixed", "tethered"]
    draft: Length | None = None
    point: Point | None = None

    @model_validator(mode="after")
    def _check_point(self) -> Self:
        if self.type == "fixed" and self.point is not None:
            problem = "is where a tether acts, and this support has no tether"
            raise TableError([("point", f'{problem}; remove it, or set type = "tethered".')])
        return self
