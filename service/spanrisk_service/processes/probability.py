"""How every process reports a failure probability."""

from math import isfinite
from typing import Any, Self

from pydantic import Field

from spanrisk.probability import reliability_index
from spanrisk.probability.estimates import CheckStatus
from spanrisk_service.processes.base import Output


class Probability(Output):
    pf: float = Field(description="The probability of failure within the period.")
    beta: float | None = Field(description="The reliability index −Φ⁻¹(pf). Null when pf is 0 or 1.")

    @classmethod
    def of(cls, pf: float, **fields: Any) -> Self:
        beta = reliability_index(pf)
        return cls(pf=pf, beta=beta if isfinite(beta) else None, **fields)


class Check(Output):
    """A second estimate by an independent method."""

    status: CheckStatus = Field(description="A check that could not have failed is `unchecked`.")
    method: str
    pf: float
    standard_error: float


class CheckedProbability(Probability):
    period_years: float
    check: Check
