from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# One float or an array of them: the same arithmetic serves a single point and a sweep.
Values = Any
