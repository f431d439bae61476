"""Equilibrium, hydrostatics, righting lever and stability criteria."""
