"""Coefficients to a tolerance: a sequence of meshes, few frequencies on each, and their limit."""
