"""Surfaces and solids: meshes, lofts, clipping and the immersed volume."""
