import numpy as np
from pytest import approx

from support.operating import months_from, record
from windyield.analysis.operating.scada_losses import with_lost_energy, with_scada_losses
from windyield.analysis.scada.density import AirReadings
from windyield.analysis.scada.records import TurbineRecords

# April has 720 hours, May 744 and June 720.
SPRING = months_from("2020-04", 3)


def scada(periods):
    """Half-hours from 1 April at 8 m/s and 1,000 kW, with a stop of ten hours on the 3rd."""
    energy_kwh, unknown = np.full(periods, 500.0), np.full(periods, np.nan)
    energy_kwh[96:116] = 0
    return TurbineRecords(
        asset_id="T1",
        times=np.datetime64("2020-04-01T00:00:00") + 1800 * np.arange(periods),
        interval_s=1800,
        energy_kwh=energy_kwh,
        speed_ms=np.full(periods, 8.0),
        air=AirReadings(unknown, unknown, unknown),
        unavailable_kwh=unknown,
        curtailed_kwh=unknown,
        downtime_h=unknown,
    )


def test_lost_energy_is_scaled_up_to_the_whole_month():
    meter = record([100, 100, 100], months=SPRING, curtailed_kwh=[5, 5, 5], icing_kwh=[2, 2, 2])
    # Coverages of 90%, just over 100% and just under 90%.
    found = with_lost_energy(meter, np.array([18.0, 18, 18]), np.array([648.0, 745, 647]))
    assert found.gross_kwh == approx([100 + 5 + 18 / 0.9, 100 + 5 + 18, 100])
    assert found.icing_kwh.tolist() == [0, 0, 2]
    assert found.downtime_reported.tolist() == [True, True, False]
    assert found.estimated_from == "SCADA"


def test_a_standstill_has_a_gross_energy_only_if_it_lost_some():
    found = with_lost_energy(
        record([0, 0], months=SPRING[:2]), np.array([0.5, 0]), np.array([720.0, 744])
    )
    assert found.gross_kwh == approx([0.5, np.nan], nan_ok=True)


def test_a_stop_is_valued_by_the_power_curve_in_its_own_month():
    meter = record([1000] * 4, months=months_from("2020-03", 4))
    found = with_scada_losses(meter, scada(2 * (720 + 744)), np.ones(4, bool))
    assert found.gross_kwh == approx([1000, 1000 + 10 * 1000, 1000, 1000])
    assert found.downtime_reported.tolist() == [False, True, True, False]


def test_reported_losses_and_short_scada_records_change_nothing():
    meter = record([1000], [1200], months=SPRING[:1])
    for periods, is_unreported in [(1440, False), (1200, True), (50, True)]:
        found = with_scada_losses(meter, scada(periods), np.array([is_unreported]))
        assert (found.gross_kwh.tolist(), found.estimated_from) == ([1200], "")
