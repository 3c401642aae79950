"""`wind-reliability`: the failure probability of a member under wind."""

from dataclasses import asdict
from typing import Any

from pydantic import Field

from spanrisk import Notice, wind
from spanrisk.wind.compass import Direction
from spanrisk.wind.reliability import DEFAULT_SAMPLES, Failure
from spanrisk_service.processes.base import Context, Example, Input, Output, Process, Result, Seeded, Whole
from spanrisk_service.processes.probability import Check, CheckedProbability, Probability
from spanrisk_service.processes.wind_climate import ClimateSummary, site_climate
from spanrisk_service.processes.wind_inputs import TARUMI, ClimateInputs


class MemberInputs(Input):
    """A member whose stress grows as the square of the speed."""

    critical_speed: float = Field(
        ge=0.1, le=1000, description="The mean speed at which stress reaches the mean strength, m/s."
    )
    strength_cov: float = Field(
        wind.Member.strength_cov, ge=0, le=1, description="The lognormal strength's coefficient of variation."
    )


class WindReliabilityInputs(Seeded):
    climate: ClimateInputs = Field(
        description="The inputs of `wind-climate`. Its return period is pf's period."
    )
    member: MemberInputs = Field(description="The member, by its critical speed.")
    samples: Whole = Field(
        DEFAULT_SAMPLES, ge=1000, le=10**9, description="Samples of the checking simulation."
    )


class MemberUsed(Output):
    critical_speed: float = Field(description="m/s.")
    strength_cov: float


class WindFailure(CheckedProbability):
    published: Probability = Field(description="The paper's sum of frequency times conditional probability.")


class SectorFailure(WindFailure):
    """Failure under the wind of one sector alone."""

    direction: Direction


class WindReliabilityResult(Result, WindFailure):
    """Failure under the wind of all sectors."""

    sectors: list[SectorFailure]
    member: MemberUsed
    climate: ClimateSummary
    assumptions: list[Notice]


def run(inputs: WindReliabilityInputs, context: Context) -> WindReliabilityResult:
    climate, summary, warnings = site_climate(inputs.climate, context)
    member = wind.Member(inputs.member.critical_speed, inputs.member.strength_cov)
    found = wind.member_reliability(
        member, climate, samples=inputs.samples, rng=inputs.seed, progress=context.progress
    )

    def fields(failure: Failure) -> dict[str, Any]:
        return {
            "pf": failure.pf,
            "period_years": found.period_years,
            "check": Check(**asdict(failure.check)),
            "published": Probability.of(failure.published_pf),
        }

    return WindReliabilityResult.of(
        **fields(found.total),
        sectors=[
            SectorFailure.of(direction=direction, **fields(row)) for direction, row in found.sectors.items()
        ],
        member=MemberUsed(**asdict(member)),
        climate=summary,
        assumptions=list(found.assumptions),
        warnings=[*warnings, *found.warnings],
        provenance=context.provenance,
    )


PROCESS = Process(
    id="wind-reliability",
    title="Failure probability of a member under wind",
    description=(
        "The probability that static wind breaks a member within the climate's return period, by sector "
        "and in all, after Matsumoto, Shiraishi, Shirato and Tsukiyama. Found by quadrature, and checked by "
        "simulation."
    ),
    inputs=WindReliabilityInputs,
    result=WindReliabilityResult,
    run=run,
    examples=[
        Example(
            f"Bridge {name} at Tarumi. Its critical speed is not published, but fitted to Table 7",
            {"climate": TARUMI, "member": {"critical_speed": speed, "strength_cov": 0.15}},
        )
        for name, speed in (("A", 69.6), ("B", 50.7))
    ],
    dataset_field=("climate", "dataset"),
)
