"""Directional extreme winds, and the failure of a member under them.

The method is that of Matsumoto, Shiraishi, Shirato and Tsukiyama, whose equation numbers are used throughout.
Speeds are in m/s. Directions are where the wind comes from, clockwise from north.
"""

from spanrisk.wind.climate import Climate, Sector, wind_climate
from spanrisk.wind.extremes import Crossing, extremes_from_parent
from spanrisk.wind.member import Member
from spanrisk.wind.parent import Parent, fit_parent
from spanrisk.wind.reliability import member_reliability

__all__ = [
    "Climate",
    "Crossing",
    "Member",
    "Parent",
    "Sector",
    "extremes_from_parent",
    "fit_parent",
    "member_reliability",
    "wind_climate",
]
