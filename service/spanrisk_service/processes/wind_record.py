"""A dataset's series of mean wind, as the engine's record."""

import numpy as np
import polars as pl
from pydantic import Field

from spanrisk import InputError, Notice
from spanrisk.wind.record import Record
from spanrisk_service.datasets import TRUSTED, SeriesInfo
from spanrisk_service.problems import choose_from, printable
from spanrisk_service.processes.base import SeriesRef

_HOURLY = "PT1H"
# JMA gives a calm its speed, of up to 0.2 m/s. A real wind that is marked calm has only lost its direction.
_FASTEST_CALM = 0.5
_NOT_A_PARENT = {"wind_speed": "means over days", "wind_speed_max": "maxima", "wind_gust": "gusts"}
_CURE = "The method needs hourly mean wind with its direction: at JMA, choose 時別値 and 風向・風速."


class WindSeries(SeriesRef):
    """A dataset that holds hourly mean wind with its direction."""

    station: str | None = Field(None, description="Needed when several stations have hourly wind.")

    def select(self, series: list[SeriesInfo]) -> SeriesInfo:
        if self.station is not None:
            stations = dict.fromkeys(row.station for row in series)
            if self.station not in stations:
                cure = choose_from(self.station, stations)
                raise InputError(f"The dataset has no station {printable(self.station)}. {cure}")
            series = [row for row in series if row.station == self.station]

        winds = [row for row in series if row.quantity in _NOT_A_PARENT]
        hourly = [row for row in winds if (row.quantity, row.interval) == ("wind_speed", _HOURLY)]
        if not winds:
            held = ", ".join(dict.fromkeys(row.quantity for row in series))
            raise InputError(f"The record holds no wind, only {held}. {_CURE}")
        if not hourly:
            held = " and ".join(
                dict.fromkeys(f"{_NOT_A_PARENT[row.quantity]} ({row.label})" for row in winds)
            )
            raise InputError(
                f"The record's wind is {held}, of a day or longer. These are not a parent distribution "
                f"of mean wind. {_CURE}"
            )
        if len(hourly) > 1:
            names = ", ".join(row.station for row in hourly)
            raise InputError(f"Several stations have hourly wind. Set `station` to one of {names}.")
        if not hourly[0].has_direction:
            raise InputError(f"The record's wind has no direction. {_CURE}")
        return hourly[0]


def wind_record(info: SeriesInfo, table: pl.DataFrame) -> tuple[Record, list[Notice]]:
    """The values that their publisher trusts, and what the reader of a result should know of the rest."""
    trusted = pl.col("quality").is_in(TRUSTED)
    known = pl.col("direction_quality").is_in(TRUSTED)
    rows = table.filter(trusted).select(
        time=pl.col("start").dt.replace_time_zone(None),
        speed=pl.when(known & pl.col("calm") & (pl.col("value") <= _FASTEST_CALM))
        .then(0.0)
        .otherwise("value"),
        direction=pl.when(known).then("direction"),
    )
    times, speeds, directions = (column.to_numpy() for column in rows)
    record = Record(times, speeds, directions, interval=np.timedelta64(1, "h"))

    warnings = []
    if (flagged := table.filter(~trusted)["value"].drop_nulls().to_numpy()).size:
        message = f"Speeds flagged as insufficient or doubtful were left out: {flagged.size} of them"
        warnings.append(Notice("flagged_values", f"{message}, up to {flagged.max():g} m/s."))
    if info.breaks:
        dates = ", ".join(f"{time:%Y-%m-%d}" for time in info.breaks)
        message = f"The site or the anemometer changed by {dates}, and the fit mixes the periods."
        warnings.append(Notice("conditions_changed", message))
    return record, warnings
