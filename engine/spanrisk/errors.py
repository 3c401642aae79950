"""Bad input and a failed analysis are different errors."""

import math


class InputError(ValueError):
    """The input cannot be used. The message says why, and what to change."""


class AnalysisError(RuntimeError):
    """The input was sound, but the method reached no answer that can be trusted."""


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} must be a positive number, not {value}.")
