"""What every reader returns, and how it refuses."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from spanrisk import Notice
from spanrisk_service.datasets import SeriesKey
from spanrisk_service.problems import Fault, ProblemError


@dataclass(frozen=True)
class Part:
    """A series as one file has it: `Observation` columns and the `line` of each row, in any order."""

    key: SeriesKey
    file: str
    table: pl.DataFrame


@dataclass
class Reading:
    parts: list[Part] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def add(self, other: "Reading") -> None:
        self.parts += other.parts
        self.warnings += other.warnings


@dataclass(frozen=True)
class Format:
    description: str
    recognises: Callable[[str], bool]
    """Takes the file's text."""
    read: Callable[[str, str], Reading]
    """Takes the file's name and its text."""


class FileError(ProblemError):
    """A file of a known format that cannot be read."""

    def __init__(self, file: str, message: str, line: int | None = None, code: str = "invalid_file") -> None:
        super().__init__(422, code, Fault(file=file, line=line, message=message))


class UnknownFormatError(FileError):
    """A file that is in none of the formats."""

    def __init__(self, file: str, message: str) -> None:
        super().__init__(file, message, code="unknown_format")


def quoted(cell: str) -> str:
    """A cell as an error message shows it."""
    return repr(cell if len(cell) <= 40 else cell[:40] + "…")
