"""A member's failure probability by simulation, as a check that shares no integral with the quadrature.

Each sample is one return period: a strength, and every sector's largest speed. The member fails where stress
exceeds strength. Samples are drawn around each sector's most likely failure and weighted back, so
probabilities far beyond the reach of crude sampling are checked too.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp, softmax

from spanrisk._types import FloatArray, Progress
from spanrisk.wind.climate import SectorExtremes
from spanrisk.wind.member import Member

_BLOCK = 20_000
# Beyond this variate the normal tail underflows.
_REACH = 37.0


@dataclass(frozen=True)
class Simulated:
    pf: float
    standard_error: float


def simulate_failure(
    member: Member,
    sectors: Sequence[SectorExtremes],
    *,
    samples: int,
    rng: np.random.Generator,
    progress: Progress | None = None,
) -> tuple[Simulated, list[Simulated]]:
    """The probability of failure under all the sectors together, and under each alone."""
    strength_shift, wind_shift = np.array([_design_point(member, row) for row in sectors]).T
    log_likelihood = -(strength_shift**2 + wind_shift**2) / 2
    # Half of the samples go where failure is likeliest. Half are spread evenly, so each sector is checked.
    shares = (softmax(log_likelihood) + 1 / len(sectors)) / 2
    # Weights are summed in units of their expected size, or their squares would underflow.
    log_unit = np.append(log_likelihood.max(), log_likelihood)

    sums, squares = np.zeros((2, log_unit.size))
    for drawn in range(0, samples, _BLOCK):
        size = min(_BLOCK, samples - drawn)
        centre = rng.choice(len(sectors), size, p=shares)
        z = rng.standard_normal((size, 1)) + strength_shift[centre, None]
        y = rng.standard_normal((size, len(sectors)))
        y[np.arange(size), centre] += wind_shift[centre]

        fails = member.stress(_largest_speeds(sectors, y)) > member.strength(z)
        fails = np.column_stack([fails.any(axis=1), fails])
        log_weight = -logsumexp(z * strength_shift + y * wind_shift + log_likelihood + np.log(shares), axis=1)
        weights = np.exp(np.where(fails, log_weight[:, None] - log_unit, -np.inf))
        sums += weights.sum(axis=0)
        squares += (weights**2).sum(axis=0)
        if progress:
            progress((drawn + size) / samples)

    mean, unit = sums / samples, np.exp(log_unit)
    error = np.sqrt(np.maximum(squares / samples - mean**2, 0) / samples)
    together, *each = (Simulated(float(m), float(e)) for m, e in zip(mean * unit, error * unit, strict=True))
    return together, each


def _largest_speeds(sectors: Sequence[SectorExtremes], y: FloatArray) -> FloatArray:
    """Solve F(u)^f = Φ(y) for each sector's own maximum u."""
    mode, scale, frequency = np.array(
        [(row.corrected_maximum.loc, row.corrected_maximum.scale, row.sector.frequency) for row in sectors]
    ).T
    speeds: FloatArray = mode - scale * (np.log(-log_ndtr(np.minimum(y, _REACH))) - np.log(frequency))
    return speeds


def _design_point(member: Member, row: SectorExtremes) -> tuple[float, float]:
    """The likeliest standard normal strength and wind that fail. An error here costs only variance."""
    z = np.linspace(-_REACH, 0, 2000)
    y = ndtri_exp(row.sector.frequency * row.corrected_maximum.logcdf(member.failure_speed(z)))
    # Where no wind within reach breaks the member, there is nothing to aim at.
    distance = np.hypot(z, np.maximum(y, 0))
    nearest = np.argmin(distance)
    return (z[nearest], max(y[nearest], 0)) if distance[nearest] < _REACH else (0.0, _REACH)
