"""The table [stability]."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from hydro.case.standards import RuleSets
from hydro.core.table import Coordinate, Count, Flag, Length, NonNegative, Number, Point, Table, TableError

Load = Annotated[Number, Field(ge=0, le=1e12)]


class People(Table):
    """The table [stability.people]: a weight on top of the loading.

    Attributes
    ----------
    count
        How many people.
    mass
        Of each (kg).
    position
        Their common centre of gravity (m, hull axes), about 1 m above the deck at the rail. They are also
        tried at the opposite rail.
    """

    count: Annotated[Count, Field(le=100_000)]
    mass: Annotated[Number, Field(gt=0, le=1000)] = 80.0
    position: Point


class Hose(Table):
    """The table [stability.hose]: the discharge hose.

    Attributes
    ----------
    pull
        Its horizontal force (N).
    position
        Where it is fastened (m, hull axes).
    mass
        Of the hose and its water that hangs there, on top of the loading (kg).
    """

    pull: Load
    position: Point
    mass: Load = 0.0


class Lift(Table):
    """The table [stability.lift]: a load that hangs from a davit, on top of the loading.

    Attributes
    ----------
    mass
        Of the load and its tackle (kg).
    head
        The point that it hangs from (m, hull axes). Its weight acts there, however low it hangs.
    post
        The x and y of the vertical axis about which the davit slews (m, hull axes). By default it is the
        middle of the hull, so give the head where it is furthest from there.
    slew_deg
        How far the davit can slew to either side of `head`. By default it goes all round.
    """

    mass: Annotated[Number, Field(gt=0, le=1e9)]
    head: Point
    post: tuple[Coordinate, Coordinate] | None = None
    slew_deg: Annotated[Number, Field(ge=0, le=180)] = 180.0


class Wind(Table):
    """The table [stability.wind]: either the heeling moment, or what it follows from.

    Attributes
    ----------
    moment
        In N·m.
    speed
        In m/s.
    area
        That the wind acts on (m²). Without it and the height, both follow in each direction from the
        outlines of the hull and of the listed parts.
    height
        Of that area's centre above the water (m).
    drag_coefficient
        Of that area.
    air_density
        In kg/m³.
    gust_factor
        The moment in a gust over the steady one. The default is that of the IMO's weather criterion.
    """

    moment: Load | None = None
    speed: Annotated[Number, Field(ge=0, le=150)] | None = None
    area: Annotated[Number, Field(gt=0, le=1e6)] | None = None
    height: Length | None = None
    drag_coefficient: Annotated[Number, Field(gt=0, le=5)] = 1.2
    air_density: Annotated[Number, Field(gt=0, le=5)] = 1.225
    gust_factor: Annotated[Number, Field(ge=1, le=5)] = 1.5

    @property
    def is_on_outlines(self) -> bool:
        return self.speed is not None and self.area is None and self.height is None

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if self.moment is not None:
            for key, field in type(self).model_fields.items():
                if key not in ("moment", "gust_factor") and getattr(self, key) != field.default:
                    raise TableError([(key, "is not used when the moment is given; remove one of the two.")])
        elif not self.is_on_outlines:
            for key in ("speed", "area", "height"):
                if getattr(self, key) is None:
                    advice = "give speed, area and height, or the moment alone, or the speed alone."
                    raise TableError([(key, f"is missing; {advice}")])
        return self


class Stability(Table):
    """The table [stability]: the heeling loads, and the limits that the pontoon must keep.

    Attributes
    ----------
    min_reserve_buoyancy
        Dry volume over wet volume; paper A asks for 0.3.
    min_gm
        Metacentric height (m).
    min_freeboard
        Of the deck edge (m), at rest and under each steady load.
    min_float_freeboard
        The same for the tops of the floats (m), where `deck_edge` is not at those.
    max_heel_deg
        The slope of the deck, likewise; no limit by default.
    survive_flooding
        Whether it must stay upright with any one compartment flooded.
    max_flooded_heel_deg
        The slope of the deck that is then allowed.
    min_flooded_freeboard
        The freeboard (m) that must then be left.
    leak_water
        Whether to find how much water one compartment may hold before a criterion fails.
    water_levels
        Whether to find the range of water level that the lines, the bottom and the gangway allow.
    deck_edge
        Points whose height above the water is the freeboard (m, hull axes); by default the highest points of
        each float.
    people
        People at the rail.
    hose
        The discharge hose.
    wind
        The wind.
    lift
        A load on a davit.
    standards
        Rules to keep as well: "imo-pontoon", "inland-equipment", "uk-lifting", or the path of a TOML file.
    """

    min_reserve_buoyancy: NonNegative = 0.3
    min_gm: NonNegative = 0.0
    min_freeboard: Number = 0.0
    min_float_freeboard: Number = 0.0
    max_heel_deg: Annotated[Number, Field(gt=0, lt=90)] | None = None
    survive_flooding: Flag = False
    max_flooded_heel_deg: Annotated[Number, Field(gt=0, lt=90)] = 25.0
    min_flooded_freeboard: Number = 0.0
    leak_water: Flag = False
    water_levels: Flag = False
    deck_edge: Annotated[tuple[Point, ...], Field(min_length=1)] | None = None
    people: People | None = None
    hose: Hose | None = None
    wind: Wind | None = None
    lift: Lift | None = None
    standards: RuleSets = ()

    @field_validator("min_reserve_buoyancy")
    @classmethod
    def _check_fraction(cls, value: float) -> float:
        if value >= 10:
            raise ValueError(f"is {value:g}, but it is a fraction; for {value:g} % give {value / 100:g}.")
        return value
