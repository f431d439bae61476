"""Panels on any closed surface of facets, as from a mesh file."""
