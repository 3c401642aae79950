"""The Weibull parent: the distribution of ordinary mean speeds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gamma

from spanrisk.errors import InputError, require_positive

_SHAPE_RANGE = (0.01, 1000.0)


@dataclass(frozen=True)
class Parent:
    """Weibull scale c and shape k, and the standard deviation σ of the speeds."""

    scale: float
    shape: float
    std: float

    def __post_init__(self) -> None:
        require_positive(scale=self.scale, shape=self.shape, std=self.std)


def weibull_std(scale: float, shape: float) -> float:
    return scale * float(np.sqrt(gamma(1 + 2 / shape) - gamma(1 + 1 / shape) ** 2))


def fit_parent(speeds: ArrayLike) -> Parent:
    """Fit a Weibull parent by maximum likelihood. Zeros are calms, and stay out of the fit."""
    values = np.asarray(speeds, dtype=np.float64)
    if not np.all(np.isfinite(values) & (values >= 0)):
        raise InputError("Wind speeds must be finite and not negative.")
    values = values[values > 0]
    if values.size < 2:
        raise InputError("A Weibull fit needs at least two speeds above zero.")

    # Relative to the largest speed, no power overflows.
    logs = np.log(values / values.max())

    def score(shape: float) -> float:
        return float(np.average(logs, weights=np.exp(shape * logs)) - logs.mean() - 1 / shape)

    if not score(_SHAPE_RANGE[0]) < 0 < score(_SHAPE_RANGE[1]):
        raise InputError("The speeds hardly vary, so no Weibull distribution fits them.")
    shape = brentq(score, *_SHAPE_RANGE)
    scale = values.max() * np.exp(shape * logs).mean() ** (1 / shape)
    return Parent(float(scale), float(shape), float(values.std(ddof=1)))
