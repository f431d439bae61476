"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]
Inexact = NDArray[np.inexact[Any]]  # real or complex
Records = NDArray[np.void]  # a table whose rows have named fields
Record = Any  # one such row in compiled code, where its fields are attributes
