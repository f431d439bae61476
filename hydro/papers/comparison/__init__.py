"""The papers' model of a pontoon against the boundary elements."""
