"""The reliability index, and the verdict of a second estimate on the first."""

from dataclasses import dataclass
from typing import Literal

from scipy.special import ndtri

CheckStatus = Literal["agreed", "disagreed", "unchecked"]

# Two right answers lie this many standard errors apart once in 16,000 checks.
_STANDARD_ERRORS = 4
# A simulation any looser than this would agree with nearly anything.
_LARGEST_COV = 0.1


@dataclass(frozen=True)
class Check:
    """A second estimate of a failure probability, by an independent method."""

    status: CheckStatus
    method: str
    pf: float
    standard_error: float


def reliability_index(pf: float) -> float:
    """β = −Φ⁻¹(pf), which is infinite at 0 and at 1."""
    return -float(ndtri(pf))


def check_by_simulation(
    pf: float, *, simulated: float, standard_error: float, samples: int, method: str
) -> Check:
    """Judge `pf` against a simulation of it."""
    # When nearly every sample fails, the sample variance misses survivals rarer than a few in `samples`.
    tolerance = _STANDARD_ERRORS * standard_error + 10 * simulated / samples
    status: CheckStatus
    if simulated == 0 or standard_error > _LARGEST_COV * simulated:
        status = "unchecked"
    else:
        status = "agreed" if abs(pf - simulated) <= tolerance else "disagreed"
    return Check(status, method, min(simulated, 1.0), standard_error)
