"""A wind climate as a request gives it, for every process that takes one."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spanrisk import wind
from spanrisk.wind.compass import Direction
from spanrisk.wind.extremes import GOMES_VICKERY
from spanrisk.wind.parent import weibull_std
from spanrisk_service.processes.base import Input
from spanrisk_service.processes.wind_record import WindSeries

TyphoonFactor = Annotated[
    float,
    Field(ge=0.5, le=5, description="φ, the true return level over the parent's, at the return period."),
]


class SectorInputs(Input):
    """The Weibull parent of the mean speed from one direction."""

    direction: Direction = Field(description="Where the wind comes from.")
    frequency: float = Field(
        ge=1e-6, le=1, description="The sector's share of all observations, calms included."
    )
    scale: float = Field(ge=0.01, le=100, description="Weibull scale c, m/s.")
    shape: float = Field(ge=0.5, le=20, description="Weibull shape k.")
    std: float | None = Field(
        None, gt=0, le=100, description="Standard deviation σ of the speeds, m/s. By default the Weibull's."
    )
    typhoon_factor: TyphoonFactor | None = None

    def parent(self) -> wind.Parent:
        return wind.Parent(self.scale, self.shape, self.std or weibull_std(self.scale, self.shape))


class GivenTyphoon(Input):
    """Typhoon factors that the user supplies."""

    source: Literal["given"] = "given"
    factor: TyphoonFactor | None = Field(None, description="φ for every sector that has none of its own.")
    factors: dict[Direction, TyphoonFactor] = Field({}, description="φ by direction.")


class CrossingInputs(Input):
    """How fast the wind changes."""

    source: Literal["given", "record"] = Field(
        "given", description="`record` estimates both from the dataset."
    )
    rate_per_year: float | None = Field(
        None, gt=0, le=1e6, description=f"The cycling rate ν. By default {GOMES_VICKERY.rate_per_year:g}."
    )
    rise_ratio: float | None = Field(
        None,
        gt=0,
        le=0.5,
        description=f"β, the mean rise over the changes' spread. By default {GOMES_VICKERY.rise_ratio}.",
    )

    def given(self) -> dict[str, float]:
        return self.model_dump(exclude={"source"}, exclude_none=True)


class ClimateInputs(Input):
    """A site's wind, from either `dataset` or `sectors`."""

    return_period_years: float = Field(100, ge=1, le=1e6, description="R, years.")
    dataset: WindSeries | None = Field(None, description="A record to fit the parents to.")
    sectors: list[SectorInputs] | None = Field(
        None, min_length=1, max_length=16, description="Parents that are already known."
    )
    typhoon: GivenTyphoon | None = Field(None, description="Without a factor, typhoons are not allowed for.")
    crossing: CrossingInputs | None = Field(None, description="By default, Gomes and Vickery's values.")

    @model_validator(mode="after")
    def _one_source_of_each(self) -> Self:
        if (self.dataset is None) == (self.sectors is None):
            raise ValueError("Give either `dataset` or `sectors`, and not both")
        if self.crossing and self.crossing.source == "record" and (self.sectors or self.crossing.given()):
            raise ValueError("A `crossing` from the record needs a `dataset`, and no values of its own")
        if self.sectors and self.typhoon:
            open_to_one = {row.direction for row in self.sectors if row.typhoon_factor is None}
            if stray := [direction for direction in self.typhoon.factors if direction not in open_to_one]:
                raise ValueError(
                    f"`typhoon.factors` has {', '.join(stray)}. It may name only directions "
                    "that are in `sectors` and have no `typhoon_factor` there"
                )
        return self

    def typhoon_factor(self, direction: Direction) -> float | None:
        return self.typhoon.factors.get(direction, self.typhoon.factor) if self.typhoon else None


TARUMI = {
    "return_period_years": 100,
    "sectors": [
        dict(zip(("direction", "frequency", "scale", "shape", "std", "typhoon_factor"), row, strict=True))
        for row in [
            ("SE", 0.0284, 2.57, 1.02, 2.50, 1.07),
            ("SSE", 0.0306, 3.56, 1.02, 3.46, 1.07),
            ("NW", 0.0859, 5.30, 2.00, 2.46, 1.17),
            ("NNW", 0.0728, 4.92, 1.91, 2.38, 1.13),
        ]
    ],
}
"""The Tarumi tower at 80 m: Tables 4 and 6 of Matsumoto, Shiraishi, Shirato and Tsukiyama."""
