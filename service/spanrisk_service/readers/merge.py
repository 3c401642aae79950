"""Joins the parts of each series, from one file or many, into one record."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import polars as pl

from spanrisk import Notice
from spanrisk_service.datasets import USABLE, Quality, Series, SeriesKey
from spanrisk_service.readers.base import FileError, Part

_RANKED = {"quality": "value", "direction_quality": "direction"}


def merge(parts: Sequence[Part]) -> tuple[list[Series], list[Notice]]:
    """The series that hold a usable value, in the order in which they first appear."""
    tables: defaultdict[SeriesKey, list[pl.DataFrame]] = defaultdict(list)
    for part in parts:
        tables[part.key].append(part.table.with_columns(file=pl.lit(part.file)))

    merged, empty, warnings = [], [], list[Notice]()
    for key, pieces in tables.items():
        rows = pl.concat(pieces, how="diagonal")
        table = _one_row_a_time(key, rows)
        if not table["quality"].is_in(USABLE).any():
            empty.append(str(key))
            continue
        series = Series(key, table)
        merged.append(series)
        warnings += _remarks(series, repeated=rows.height - table.height)
    if empty:
        warnings.append(Notice("empty_series", f"No usable value, and so no series: {', '.join(empty)}."))
    return merged, warnings


def _one_row_a_time(key: SeriesKey, rows: pl.DataFrame) -> pl.DataFrame:
    """Of rows for the same time, keep the one of best quality. Equally good ones have to agree."""
    ranks = {rank: column for rank, column in _RANKED.items() if rank in rows}
    # A copy that has lost its flags must not clear a value that another copy doubts.
    rows = rows.with_columns(
        pl.when(pl.col(column).is_null()).then(rank).otherwise(pl.col(rank).max().over("time", column))
        for rank, column in ranks.items()
    )
    rows = rows.sort("time", *ranks, nulls_last=True, maintain_order=True)

    def as_best(column: str) -> pl.Expr:
        return pl.col(column).eq_missing(pl.col(column).first().over("time"))

    differs = as_best("quality") & ~as_best("value")
    if "direction" in rows:
        differs |= as_best("quality") & as_best("direction_quality") & ~as_best("direction")
    if (conflicts := rows.filter(differs)).height:
        other = conflicts.row(0, named=True)
        best = rows.filter(pl.col("time") == other["time"]).row(0, named=True)
        raise FileError(
            other["file"],
            f"{key} at {other['time']:%Y-%m-%d %H:%M} differs from {best['file']}, line {best['line']}. "
            "Send only one of the two.",
            other["line"],
            code="conflicting_values",
        )
    rows = rows.with_columns(pl.col("conditions_changed").any().over("time"))
    return rows.unique("time", keep="first", maintain_order=True).drop("file", "line")


def _remarks(series: Series, repeated: int) -> Iterator[Notice]:
    if repeated:
        yield Notice(
            "repeated_times",
            f"{series.key}: rows that repeat a time were merged ({repeated} in all).",
        )
    if count := series.info.quality.get(Quality.INSUFFICIENT):
        yield Notice(
            "insufficient_values",
            f"{series.key}: values that rest on too little data are counted, and flagged ({count} in all).",
        )
    if count := series.info.quality.get(Quality.DOUBTFUL):
        yield Notice("doubtful_values", f"{series.key}: doubtful values are not counted ({count} in all).")
    if series.info.breaks:
        dates = ", ".join(f"{time:%Y-%m-%d}" for time in series.info.breaks)
        yield Notice("conditions_changed", f"{series.key}: the site or the instrument changed by {dates}.")
