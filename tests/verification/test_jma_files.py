"""Real downloads, against the figures that independent parsers found in them."""

import json
import re
import unicodedata
from datetime import datetime, timedelta, timezone

import polars as pl
import pytest

from tests.support.jma import POINTS, read

JST = timezone(timedelta(hours=9))
FLAGS = {"8": "normal", "5": "nearly_complete", "4": "insufficient", "1": "missing", "0": "not_observed"}


def stamp(text):
    """A time as the file writes it. Of a period, its first day."""
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    if len(re.findall(r"\d{4}", text)) == 2:
        numbers = numbers[:3]
    year, month, day, hour, *_ = [*numbers, *[1, 0][len(numbers) - 2 :]]
    return datetime(year, month, day, tzinfo=JST) + timedelta(hours=hour)


def check_values(series, figures):
    info, table = series.info, series.table
    peaks = table.filter(pl.col("value") == info.max)
    assert (info.count, info.max) == (figures["valid"], figures["max"])
    assert info.mean == pytest.approx(figures["mean"], abs=5.1e-5)
    assert (peaks["time"][0], peaks.height) == (stamp(figures["max_at"]), figures["times_at_max"])
    if "direction_at_max" in figures:
        assert peaks["direction"][0] == 22.5 * POINTS.index(figures["direction_at_max"])
    if "quality" in figures:
        assert info.quality == {FLAGS[flag]: count for flag, count in figures["quality"].items()}
    if "homogeneity" in figures:
        periods = table["conditions_changed"].cum_sum().rle().struct.field("len")
        assert periods.to_list() == list(figures["homogeneity"].values())


def check_directions(series, figures):
    table = series.table
    assert table["calm"].sum() == figures["calm"]
    assert (table["direction"].is_null() & ~table["calm"]).sum() == figures["blank"]
    # The figures count 北西 and 北西) as two spellings.
    spellings = table.drop_nulls("direction").group_by("direction", "direction_quality").len()
    assert spellings.height == figures["distinct"]
    [[commonest, times]] = figures["commonest"]
    assert (22.5 * POINTS.index(commonest), "normal", times) in spellings.rows()
    assert spellings["len"].max() == times


def test_every_file_gives_its_check_figures(shared, subtests):
    checks = {
        row["name"]: row["check"] for row in json.loads((shared / "data/checks.json").read_text("utf-8"))
    }
    for path in sorted((shared / "data/jma").iterdir()):
        with subtests.test(path.name):
            check = checks[f"jma/{path.name}"]
            found = {str(series.key): series for series in read(path.read_bytes()).series}
            for name, figures in check["series"].items():
                series = found[unicodedata.normalize("NFKC", name.removesuffix(" 風向"))]
                times = series.table["time"]
                assert (len(times), times[0], times[-1]) == (
                    check["rows"],
                    stamp(check["first"]),
                    stamp(check["last"]),
                )
                (check_directions if name.endswith(" 風向") else check_values)(series, figures)


def test_three_downloads_merge_into_one_record(shared):
    files = sorted((shared / "data/jma").glob("sakata_daily_maxwind_*"), reverse=True)
    [series] = read(*(path.read_bytes() for path in files)).series
    assert (series.info.count, series.info.max) == (2191 + 10958 + 3839, 37.7)
    assert (series.info.start, series.info.end) == (stamp("1961 1 1"), stamp("2018 12 31"))
    assert series.table["time"].is_sorted()
