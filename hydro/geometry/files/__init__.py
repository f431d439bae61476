"""Hulls from mesh files: reading, checking and repairing them, and panelling any closed surface."""
