"""The exports and imports are tried on the same made-up datasets as the schema."""

from tests.coefficients.conftest import (  # noqa: F401
    bend,
    box,
    broad_oscillators,
    make_bodies,
    make_dataset,
    make_oscillators,
    pair,
    smooth,
    unsymmetric,
    with_qtf,
)
