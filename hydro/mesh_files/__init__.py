"""Reading, repairing and writing other people's meshes."""
