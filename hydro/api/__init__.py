"""The public functions. Each resolves its case once, calls the physics and words the result."""
