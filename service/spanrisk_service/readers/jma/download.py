"""Reads a file of one download, or of several that were pasted one below the other."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import polars as pl

from spanrisk import Notice
from spanrisk_service.datasets import SeriesKey
from spanrisk_service.readers.base import FileError, Format, Part, Reading, quoted
from spanrisk_service.readers.jma.body import Body
from spanrisk_service.readers.jma.cells import read_changes, read_directions, read_values
from spanrisk_service.readers.jma.elements import Element, element_of, split_label
from spanrisk_service.readers.jma.header import Columns, read_header
from spanrisk_service.readers.jma.times import read_times
from spanrisk_service.readers.text import Row, split_rows

_OPENING = "ダウンロードした時刻"
_SIGNATURE = re.compile(
    f"{_OPENING}|品質情報|均質番号|風速\\(m/s\\)[\"' ]*[,;\t][\"' ]*(最大|最大瞬間)?風速\\(m/s\\)"
)
_STARTS_WITH_TIME = re.compile(r"[0-9]+([-/.年][0-9].*|年)?")


def _recognises(text: str) -> bool:
    """People often delete the first line, so the flags and the doubled wind heading count too."""
    return bool(_SIGNATURE.search(text, 0, 200_000))


def _read(file: str, text: str) -> Reading:
    reading = Reading()
    for head, rows in _downloads(file, split_rows(file, text)):
        reading.add(_read_download(file, head, rows))
    return reading


def _downloads(file: str, rows: Sequence[Row]) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each download's header rows and data rows. Once data begin, only a new download ends them."""
    openings = {i for i, row in enumerate(rows) if row.cells[0].startswith(_OPENING)}
    for start, end in pairwise(sorted({0, *openings, len(rows)})):
        first = next((i for i in range(start, end) if _is_data(rows[i])), None)
        if first is not None:
            yield list(rows[start + (start in openings) : first]), list(rows[first:end])
        elif start in openings or not openings:
            raise FileError(
                file,
                "There is a header, but no row of data that begins with a year.",
                rows[end - 1].line,
                "empty_file",
            )


def _is_data(row: Row) -> bool:
    """A title may begin with a year too, but fills only its own cell."""
    return bool(_STARTS_WITH_TIME.fullmatch(row.cells[0])) and (any(row.cells[1:]) or row.cells[0].isascii())


def _read_download(file: str, head: list[Row], rows: list[Row]) -> Reading:
    header = read_header(file, head, rows[0].line)
    body = Body(file, rows, header.width)
    interval, times = read_times(header, body)

    reading, unread = Reading(), list(header.unread)
    for columns in header.series:
        element = element_of(columns.label)
        if element is None:
            unread.append(columns.label)
            continue
        if split_label(columns.label)[1] != element.written_unit:
            message = f"{quoted(columns.label)} should be in {element.written_unit}, as JMA writes it."
            raise FileError(file, message, header.line)
        key = SeriesKey(columns.station, element.quantity, element.unit, interval, columns.label)
        reading.parts.append(Part(key, file, _table(body, times, element, columns)))

    if unread:
        message = (
            f"These columns are not observed amounts, and were not read: {', '.join(dict.fromkeys(unread))}."
        )
        reading.warnings.append(Notice("columns_not_read", message))
    for station in header.namesakes:
        message = f"Several stations are named {station}. They are numbered in the order of their columns."
        reading.warnings.append(Notice("stations_numbered", message))
    return reading


def _table(body: Body, times: pl.DataFrame, element: Element, columns: Columns) -> pl.DataFrame:
    table = times.hstack(read_values(body, element, columns.label, columns.value, columns.quality))
    table = table.with_columns(
        conditions_changed=read_changes(body, columns.homogeneity, times["time"]), line=body.lines
    )
    if columns.direction is None:
        return table
    return table.hstack(read_directions(body, columns.direction, columns.direction_quality))


FORMAT = Format(
    "the Japan Meteorological Agency's CSV download (過去の気象データ・ダウンロード)", _recognises, _read
)
