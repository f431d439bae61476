"""Motions from a dataset of coefficients; nothing here calls a solver."""
