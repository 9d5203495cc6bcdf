"""The kinds of array that the runtime passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Codes = NDArray[np.int32]  # each row's history, or its label's number
Flags = NDArray[np.bool_]
Records = NDArray[np.void]
Numbers = float | Floats  # one number for all, or one for each
