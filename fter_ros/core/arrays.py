"""The names of the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Times = NDArray[np.int64]  # In ns.
Vector = Any  # A list in plain Python, where lists are fastest, and an array under numba.
