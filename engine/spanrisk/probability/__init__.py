"""Distributions, and failure probabilities with their checks."""

from spanrisk.probability.distributions import Gumbel
from spanrisk.probability.estimates import Check, reliability_index

__all__ = ["Check", "Gumbel", "reliability_index"]
