import numpy as np
import pytest
from pytest import approx

from support.operating import index, months_from, record
from windyield.analysis.operating.records import calendar_means, covered_by_all, likely_turbines


def test_every_energy_is_scaled_by_its_months_factor():
    meter = record([10, 20], [16, 30], curtailed_kwh=[1, 2], icing_kwh=[3, 4])
    scaled = meter.scaled(np.array([2, 0.5]))
    energies = [scaled.net_kwh, scaled.gross_kwh, scaled.curtailed_kwh, scaled.icing_kwh]
    assert np.array(energies).tolist() == [[20, 10], [32, 15], [2, 1], [6, 2]]


def test_a_reference_is_called_by_its_title_if_it_has_one():
    assert (index(1).label, index(1, title="MERRA-2").label) == ("node", "MERRA-2")


def test_calendar_means_begin_with_january_and_mark_missing_months():
    # December occurs twice, with 0 and 12.
    means = calendar_means(months_from("2019-12", 13), np.arange(13.0))
    assert means.tolist() == [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 6]
    one = calendar_means(months_from("2020-01", 1), np.array([5.0]))
    assert one == approx([5] + [np.nan] * 11, nan_ok=True)


def test_a_month_is_covered_only_if_every_reference_has_it():
    months = months_from("2020-01", 5)
    references = [index(1, months[1:]), index(1, months[[0, 1, 3]])]
    assert covered_by_all(references, months).tolist() == [False, True, False, True, False]


@pytest.mark.parametrize(
    ("rated_kw", "area_m2", "turbines"),
    [
        (8000, 21_000, 1),
        (80_000, 5000, 40),  # 80,000 kW / (5,000 m² × 0.4 kW/m²)
        (3000, 100, 1),
        (3001, 100, 75),
        (5000, 5000, 1),
        (5500, 5000, 3),
        (20_000, None, 1),
        (20_001, None, 7),  # At 3 MW each
        (30e6, None, 10_000),
    ],
)
def test_a_plant_is_told_from_a_turbine_by_its_rating(rated_kw, area_m2, turbines):
    assert likely_turbines(rated_kw, area_m2, np.array([1e9])) == turbines


@pytest.mark.parametrize(
    ("monthly_kwh", "turbines"),
    [
        ([5e6], 1),  # 60 GWh in 3,000 hours is 20 MW
        ([7.5e6], 10),
        ([7.5e9], 10_000),
        ([0] * 20 + [15e6] * 12, 10),  # The last 24 months have a median of 7.5 GWh
    ],
)
def test_with_no_rating_the_recent_energy_gives_the_size(monthly_kwh, turbines):
    assert likely_turbines(None, 5000, np.array(monthly_kwh)) == turbines
