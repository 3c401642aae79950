"""The data rows as columns of text, each row knowing its line."""

from collections.abc import Sequence

import polars as pl

from spanrisk_service.readers.base import FileError, quoted
from spanrisk_service.readers.text import Row


class Body:
    def __init__(self, file: str, rows: Sequence[Row], width: int) -> None:
        for line, cells in rows:
            # A row that was cut short may have lost the last digits of a value, too.
            if len(cells) < width or any(cells[width:]):
                raise FileError(
                    file,
                    f"The row has {len(cells)} cells, and the header {width}. "
                    "The file may be cut short or edited: download it again.",
                    line,
                )
        self.file = file
        self.lines = pl.Series([row.line for row in rows])
        self._rows = rows

    def column(self, position: int) -> pl.Series:
        return pl.Series([row.cells[position] for row in self._rows], dtype=pl.String)

    def refuse(self, wrong: pl.Series, cells: pl.Series, message: str) -> None:
        """Refuse the file at the first `wrong` row, if there is one. The message follows the cell."""
        if wrong.any():
            at = wrong.arg_true()[0]
            raise FileError(self.file, f"{quoted(cells[at])} {message}", self.lines[at])
