"""The table [loading]."""

from hydro.table import Length, Point, Positive, Table


class Loading(Table):
    """Mass (kg), centre of gravity (m, hull axes) and radii of gyration about it (m)."""

    mass: Positive
    center_of_gravity: Point
    radii_of_gyration: tuple[Length, Length, Length] | None = None
