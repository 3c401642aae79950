from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]

Progress = Callable[[float], None]
"""Is told the fraction of the work that is done. It may raise to stop the work."""
