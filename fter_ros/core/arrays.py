"""The names of the array types."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Times = NDArray[np.int64]  # In ns.
