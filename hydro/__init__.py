"""Hydrodynamics of floating pontoons.

The names in `__all__` are the public interface; the subpackages are private. Each name is
imported on first use, so that the statics never wait for the solver's libraries.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
