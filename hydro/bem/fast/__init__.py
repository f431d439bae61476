"""The default boundary-element engine."""
