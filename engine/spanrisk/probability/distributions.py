"""Distributions whose tails stay accurate."""

from dataclasses import dataclass

import numpy as np

from spanrisk._types import FloatArray
from spanrisk.errors import require_positive


@dataclass(frozen=True)
class Gumbel:
    """The type I distribution of maxima. `loc` is its mode."""

    loc: float
    scale: float

    def __post_init__(self) -> None:
        require_positive(scale=self.scale)

    def logcdf(self, x: FloatArray) -> FloatArray:
        with np.errstate(over="ignore"):
            return -np.exp((self.loc - x) / self.scale)

    def maximum_of(self, n: float) -> "Gumbel":
        """The distribution F^n. A fraction `n` thins the events instead of repeating them."""
        require_positive(n=n)
        return Gumbel(self.loc + self.scale * float(np.log(n)), self.scale)
