"""A member's failure probability as an integral over its strength (Eqs. 16 and 17)."""

from collections.abc import Sequence
from math import isclose, pi, sqrt

import numpy as np

from spanrisk.errors import AnalysisError
from spanrisk.probability import Gumbel
from spanrisk.wind.member import Member

# The normal density underflows beyond this variate.
_REACH = 38.0
_TOLERANCE = 1e-9
SMALLEST_PF = 1e-290


def failure_probability(member: Member, maxima: Sequence[Gumbel]) -> float:
    """The probability that any of the independent `maxima` breaks the member. They share one strength.

    The integrand is smooth and dies away at both ends, so the trapezoid rule converges exponentially.
    Exceedances come from `expm1` of a log, never from 1 − F, and keep their digits down to `SMALLEST_PF`.
    A smaller probability is 0, and one within the rule's rounding of 1 is 1.
    """
    previous = np.nan
    for doublings in range(10, 22):
        z, step = np.linspace(-_REACH, _REACH, 2**doublings + 1, retstep=True)
        speed = member.failure_speed(z)
        with np.errstate(over="ignore"):
            log_survival = sum(maximum.logcdf(speed) for maximum in maxima)
        pf = float(np.sum(-np.expm1(log_survival) * np.exp(-(z**2) / 2)) * step / sqrt(2 * pi))
        if isclose(pf, previous, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * SMALLEST_PF):
            return 0.0 if pf < SMALLEST_PF else 1.0 if pf > 1 - 1e-12 else pf
        previous = pf
    raise AnalysisError("The integral over the strength did not converge: the wind hardly varies.")
