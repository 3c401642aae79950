"""The paper's own site. A figure is *published* if the paper prints it, and *computed* if it was worked out
for this project, apart from this code. Each holds to half a unit of its last digit.
"""

import pytest

from spanrisk.wind import Member, member_reliability
from tests.support.tarumi import CLIMATE

ROWS = {row.sector.direction: row for row in CLIMATE.sectors}


def by_sector(*figures):
    return pytest.mark.parametrize(("sector", "figure"), list(zip(ROWS, figures, strict=True)))


@by_sector(29.38, 40.70, 19.79, 19.46)
def test_hundred_year_speed_matches_published_table_4(sector, figure):
    assert ROWS[sector].return_level == pytest.approx(figure, abs=0.005)


@by_sector(2.429, 3.365, 0.984, 1.006)
def test_gumbel_scale_matches_published_table_5(sector, figure):
    assert ROWS[sector].extremes.annual_maximum.scale == pytest.approx(figure, abs=0.0005)


@by_sector(18.2, 25.2, 15.3, 14.8)
def test_annual_mode_matches_published_table_5(sector, figure):
    assert ROWS[sector].extremes.annual_maximum.loc == pytest.approx(figure, abs=0.05)


@by_sector(30.37, 42.06, 21.22, 20.55)
def test_corrected_mode_matches_published_table_7(sector, figure):
    assert ROWS[sector].corrected_maximum.loc == pytest.approx(figure, abs=0.005)


@by_sector(2.832, 3.924, 1.571, 1.451)
def test_corrected_scale_matches_computed(sector, figure):
    assert ROWS[sector].corrected_maximum.scale == pytest.approx(figure, abs=0.0005)


@by_sector(29.318, 40.609, 19.219, 18.907)
def test_exact_root_matches_computed(sector, figure):
    assert ROWS[sector].exact_return_level == pytest.approx(figure, abs=0.0005)


def test_own_level_matches_computed():
    assert ROWS["SE"].own_return_level == pytest.approx(20.73, abs=0.005)


@pytest.mark.parametrize(
    ("fitted_speed", "computed", "published"),
    [
        (
            69.6,
            ["1.289e-07", "6.354e-05", "3.422e-13", "2.842e-14"],
            [7.656e-8, 6.349e-5, 4.076e-13, 5.748e-14],
        ),
        (
            50.7,
            ["5.101e-05", "4.574e-03", "7.854e-09", "1.315e-09"],
            [2.606e-5, 4.555e-3, 4.384e-9, 1.089e-9],
        ),
    ],
    ids=["bridge A", "bridge B"],
)
def test_the_papers_sum_follows_table_7(fitted_speed, computed, published):
    found = [row.published_pf for row in member_reliability(Member(fitted_speed), CLIMATE).sectors.values()]
    assert [f"{pf:.3e}" for pf in found] == computed
    # The paper does not print its stress functions, so one fitted speed gives only about a factor of two.
    assert all(1 / 2.1 < ours / theirs < 2.1 for ours, theirs in zip(found, published, strict=True))


def test_the_papers_sum_stops_at_the_frequency_for_a_weak_member():
    weak = member_reliability(Member(35), CLIMATE).sectors["SSE"]
    assert weak.published_pf == pytest.approx(0.030, abs=0.0005)
    assert weak.pf > 0.0306
