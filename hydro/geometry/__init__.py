"""Hull shapes, panel meshes and lids, mesh files and their checks."""
