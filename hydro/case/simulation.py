"""The table [simulation]."""

from hydro.table import Table


class Simulation(Table):
    """Settings of the simulation analyses."""
