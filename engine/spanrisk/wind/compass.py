"""The sixteen points of the compass."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from spanrisk._types import FloatArray

Direction = Literal[
    "N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"
]

DIRECTIONS: tuple[Direction, ...] = get_args(Direction)
SECTOR_DEGREES = 360 / len(DIRECTIONS)


def sector_index(degrees: FloatArray) -> NDArray[np.intp]:
    """The position in `DIRECTIONS` of the point nearest to each bearing."""
    return np.floor(degrees / SECTOR_DEGREES + 0.5).astype(np.intp) % len(DIRECTIONS)
