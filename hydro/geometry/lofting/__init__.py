"""Hulls described by their surfaces, and the one mechanism that meshes all of them."""
