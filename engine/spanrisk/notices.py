"""What a reader of a result has to be told."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """A warning or an assumption. Programs match on `code`; the wording of `message` may change."""

    code: str
    message: str
