"""The failure probability of a member in a wind climate, with the paper's figure and a check beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spanrisk._types import Progress
from spanrisk.errors import require_positive
from spanrisk.notices import Notice
from spanrisk.probability.estimates import Check, check_by_simulation
from spanrisk.wind.climate import Climate, SectorExtremes
from spanrisk.wind.compass import DIRECTIONS, Direction
from spanrisk.wind.member import Member
from spanrisk.wind.quadrature import SMALLEST_PF, failure_probability
from spanrisk.wind.simulation import Simulated, simulate_failure

DEFAULT_SAMPLES = 200_000

_ASSUMPTIONS = (
    Notice(
        "static_wind",
        "Stress grows as the square of the mean speed, with no scatter and no flutter. Gust effects and "
        "other loads count only as far as the critical speed includes them.",
    ),
    Notice("full_speed", "Every sector acts on the member at its full speed, whatever the bridge's bearing."),
    Notice("same_height", "The critical speed has the height, exposure and averaging time of the climate."),
    Notice(
        "gumbel_tail",
        "Each sector's maximum follows the paper's Gumbel line, however far beyond the return period, "
        "and its typhoon factor is the one for that period.",
    ),
    Notice("one_strength", "One lognormal strength holds for all sectors, whose maxima are independent."),
)


@dataclass(frozen=True)
class Failure:
    """`published_pf` is the paper's sum of frequency times conditional probability."""

    pf: float
    published_pf: float
    check: Check


@dataclass(frozen=True)
class Reliability:
    """Probabilities of failure within the climate's return period."""

    period_years: float
    total: Failure
    sectors: dict[Direction, Failure]
    assumptions: tuple[Notice, ...]
    warnings: tuple[Notice, ...]


def member_reliability(
    member: Member,
    climate: Climate,
    *,
    samples: int = DEFAULT_SAMPLES,
    rng: np.random.Generator | int = 0,
    progress: Progress | None = None,
) -> Reliability:
    """Integrate the failure probability, and check it against `samples` simulated return periods."""
    require_positive(samples=samples)

    def failure(rows: Sequence[SectorExtremes], simulated: Simulated) -> Failure:
        pf = failure_probability(member, [r.corrected_maximum.maximum_of(r.sector.frequency) for r in rows])
        published = sum(r.sector.frequency * failure_probability(member, [r.corrected_maximum]) for r in rows)
        check = check_by_simulation(
            pf,
            simulated=simulated.pf if simulated.pf >= SMALLEST_PF else 0.0,
            standard_error=simulated.standard_error,
            samples=samples,
            method="importance-sampling",
        )
        return Failure(pf, min(published, 1.0), check)

    together, each = simulate_failure(
        member, climate.sectors, samples=samples, rng=np.random.default_rng(rng), progress=progress
    )
    total = failure(climate.sectors, together)
    sectors = {
        row.sector.direction: failure([row], alone) for row, alone in zip(climate.sectors, each, strict=True)
    }
    warnings = (
        *_doubts(total, sectors),
        *_reversed_correction(member, climate, total),
        *_failed_checks(total, sectors),
    )
    return Reliability(climate.return_period_years, total, sectors, _ASSUMPTIONS, warnings)


def _doubts(total: Failure, sectors: dict[Direction, Failure]) -> Iterator[Notice]:
    if absent := [direction for direction in DIRECTIONS if direction not in sectors]:
        yield Notice(
            "sectors_left_out",
            f"The climate has no extremes for {', '.join(absent)}. Wind from there adds nothing to pf.",
        )
    if total.pf > 2 * total.published_pf:
        yield Notice(
            "published_differs",
            f"The paper's sum gives {total.published_pf:.3g} where pf is {total.pf:.3g}. That sum cannot "
            "exceed the sectors' frequencies, however weak the member. Use pf.",
        )
    if any({row.pf, row.published_pf} & {0, 1} for row in (total, *sectors.values())):
        yield Notice(
            "beta_undefined",
            f"A probability below {SMALLEST_PF:g} is shown as 0, and one within 1e-12 of certainty as 1. "
            "Neither has a reliability index.",
        )


def _reversed_correction(member: Member, climate: Climate, total: Failure) -> Iterator[Notice]:
    """Eq. 15 turns the Gumbel line about a point, so it weakens the winds below that point."""
    if any(row.typhoon_factor > 1 for row in climate.sectors):
        years = climate.return_period_years
        plain = [
            row.extremes.annual_maximum.maximum_of(years * row.sector.frequency) for row in climate.sectors
        ]
        # The margin is the quadrature's own error.
        if (without := failure_probability(member, plain)) > total.pf * (1 + 1e-6):
            yield Notice(
                "typhoon_factor_lowers_pf",
                f"Without the typhoon factors pf would be higher, {without:.3g}: the member fails at speeds "
                "that the paper's correction makes less likely. Take the higher figure.",
            )


def _failed_checks(total: Failure, sectors: dict[Direction, Failure]) -> Iterator[Notice]:
    named = [("the total", total), *sectors.items()]
    for status, message in (
        ("disagreed", "The simulation disagrees with the quadrature for {}. Do not rely on these figures."),
        ("unchecked", "The simulation saw too few failures to check {}. More samples may do so."),
    ):
        if names := [name for name, row in named if row.check.status == status]:
            yield Notice(f"check_{status}", message.format(", ".join(names)))
