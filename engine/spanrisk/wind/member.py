"""A structural member under static wind."""

from dataclasses import dataclass
from math import inf, log1p, sqrt

import numpy as np

from spanrisk._types import FloatArray
from spanrisk.errors import InputError, require_positive


@dataclass(frozen=True)
class Member:
    """A member whose stress grows as the square of the speed, and reaches its mean strength at
    `critical_speed`. The strength is lognormal. Stress and strength are in units of the mean strength.
    """

    critical_speed: float
    strength_cov: float = 0.15

    def __post_init__(self) -> None:
        require_positive(critical_speed=self.critical_speed)
        if not 0 <= self.strength_cov < inf:
            raise InputError(f"strength_cov must be 0 or more, not {self.strength_cov}.")

    def stress(self, speed: FloatArray) -> FloatArray:
        # A Gumbel's lower tail reaches below zero, where there is no wind.
        return (np.maximum(speed, 0) / self.critical_speed) ** 2

    def strength(self, z: FloatArray) -> FloatArray:
        """The strength at the standard normal variate `z`."""
        zeta = sqrt(log1p(self.strength_cov**2))
        return np.exp(zeta * z - zeta**2 / 2)

    def failure_speed(self, z: FloatArray) -> FloatArray:
        """The speed at which stress reaches `strength(z)`."""
        return self.critical_speed * np.sqrt(self.strength(z))
