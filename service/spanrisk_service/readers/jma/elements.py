"""JMA's elements, as spanrisk's quantities and units."""

import re
from dataclasses import dataclass, replace
from math import inf


@dataclass(frozen=True)
class Element:
    quantity: str
    unit: str
    written_unit: str
    """The unit in the file, after Unicode normalisation: ℃ is °C there, and ㎡ is m2."""
    divisor: float = 1
    low: float = 0
    high: float = inf
    """`low` and `high` are in the written unit, and lie beyond any value ever observed."""
    is_amount: bool = False
    """`--` means that there was none of it."""


_WIND = Element("wind_speed", "m/s", "m/s", high=120)
_TEMPERATURE = Element("temperature", "°C", "°C", low=-95, high=60)
_RAIN = Element("rain", "mm", "mm", is_amount=True)
_SNOW = Element("snow_depth", "m", "cm", divisor=100, is_amount=True)
_PRESSURE = Element("pressure", "hPa", "hPa", high=1100)
_SHARE = Element("humidity", "1", "%", divisor=100, high=100)

# A mean or a total over a longer period is the same quantity at another interval. An extreme is not.
_ELEMENTS = {
    name: replace(kind, quantity=quantity)
    for kind, quantity, names in [
        (_WIND, "wind_speed", "風速 平均風速"),
        (_WIND, "wind_speed_max", "最大風速"),
        (_WIND, "wind_gust", "最大瞬間風速"),
        (_TEMPERATURE, "temperature", "気温 平均気温"),
        (_TEMPERATURE, "temperature_max", "最高気温"),
        (_TEMPERATURE, "temperature_min", "最低気温"),
        (_TEMPERATURE, "temperature_mean_daily_max", "日最高気温の平均"),
        (_TEMPERATURE, "temperature_mean_daily_min", "日最低気温の平均"),
        (_TEMPERATURE, "dew_point", "露点温度"),
        (_RAIN, "rain", "降水量 降水量の合計"),
        (_RAIN, "rain_max_10min", "10分間降水量の最大"),
        (_RAIN, "rain_max_1h", "1時間降水量の最大"),
        (_RAIN, "rain_max_daily", "日降水量の最大"),
        (_SNOW, "snow_depth", "積雪"),
        (_SNOW, "snow_depth_max", "最深積雪"),
        (_SNOW, "snowfall", "降雪 降雪量合計"),
        (_PRESSURE, "pressure", "現地気圧 平均現地気圧"),
        (_PRESSURE, "sea_level_pressure", "海面気圧 平均海面気圧"),
        (_PRESSURE, "sea_level_pressure_min", "最低海面気圧"),
        (_PRESSURE, "vapour_pressure", "蒸気圧 平均蒸気圧"),
        (_SHARE, "humidity", "相対湿度 平均湿度"),
        (_SHARE, "humidity_min", "最小相対湿度"),
        (_SHARE, "sunshine_share", "日照率"),
        (Element("", "h", "時間", is_amount=True), "sunshine", "日照時間"),
        (Element("", "MJ/m²", "MJ/m2", is_amount=True), "solar_radiation", "日射量 合計全天日射量"),
        (Element("", "1", "10分比", divisor=10, high=10), "cloud_cover", "雲量 平均雲量"),
        (Element("", "m", "km", divisor=0.001), "visibility", "視程"),
    ]
    for name in names.split()
}

# Words and codes, of which a mean would say nothing.
_NOT_MEASURES = ("天気", "最多風向")


def split_label(label: str) -> tuple[str, str]:
    """`風速(m/s)` as its name and its unit."""
    match = re.fullmatch(r"([^()]*)\(([^()]*)\)", label)
    return (match[1].strip(), match[2].strip()) if match else (label, "")


def is_known(label: str) -> bool:
    return split_label(label)[0] in _ELEMENTS


def element_of(label: str) -> Element | None:
    """The element under a heading. An unlisted one is kept as `other`, and one of words is not read."""
    name, unit = split_label(label)
    if name.startswith(_NOT_MEASURES):
        return None
    return _ELEMENTS.get(name, Element("other", unit, unit, low=-inf))
