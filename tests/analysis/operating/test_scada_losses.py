from dataclasses import replace

import numpy as np
from pytest import approx

from support.operating import months_from, record
from support.scada import as_records, fleet_of, turbine
from windyield.analysis.operating.scada_losses import with_lost_energy, with_scada

# April has 720 hours, May 744 and June 720.
SPRING = months_from("2020-04", 3)


SOUND = [as_records(turbine(name, "2020-04-01", "2020-07-01")) for name in "ABC"]
STEPS = np.arange(SOUND[0].times.size)
# Two days of May.
SPELL = (STEPS >= 40 * 144) & (STEPS < 42 * 144)


def by_month(records, values):
    return np.array([np.nansum(values[records.months == month]) for month in SPRING])


TRUE_KWH = by_month(SOUND[0], SOUND[0].energy_kwh)
SPELL_KWH = by_month(SOUND[0], SOUND[0].energy_kwh * SPELL)


def with_energy(records, where, kwh):
    return replace(records, energy_kwh=np.where(where, kwh, records.energy_kwh))


def checked(*records, is_unreported=True):
    """The first turbine's months, summed and scaled up as the warehouse does, and then checked."""
    own = records[0]
    covered = by_month(own, np.isfinite(own.energy_kwh)) / by_month(own, np.ones(STEPS.size))
    meter = record(by_month(own, own.energy_kwh) / covered, months=SPRING)
    return with_scada(meter, fleet_of(*records).check("A"), np.full(3, is_unreported))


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
    found = checked(with_energy(SOUND[0], SPELL, 0))
    assert found.net_kwh == approx(TRUE_KWH - SPELL_KWH)
    assert found.gross_kwh == approx(TRUE_KWH, rel=0.002)
    assert (found.downtime_reported.all(), found.findings) == (True, ())


def test_reported_losses_are_not_estimated():
    found = checked(with_energy(SOUND[0], SPELL, 0), is_unreported=False)
    assert (found.gross_kwh, found.estimated_from) == (approx(TRUE_KWH - SPELL_KWH), "")


def test_fill_values_give_way_to_what_the_wind_could_give():
    for fill_kwh in (65535 / 6, -99999 / 6):
        found = checked(with_energy(SOUND[0], SPELL, fill_kwh))
        assert found.net_kwh == approx(TRUE_KWH, rel=0.002)
        assert found.gross_kwh == approx(TRUE_KWH, rel=0.002)
        assert [(x.kind, x.hours) for x in found.findings] == [("impossible-power", 48)]


def test_a_month_with_too_many_bad_records_is_dropped_and_its_finding_kept():
    found = checked(with_energy(SOUND[0], STEPS > 70 * 144, 65535 / 6))
    assert found.months.tolist() == SPRING[:2].tolist()
    assert [each.kind for each in found.findings] == ["impossible-power"]


def test_a_shared_gap_is_downtime_and_a_turbine_s_own_gap_is_filled():
    gapped = [with_energy(each, SPELL, np.nan) for each in SOUND]
    shared, own = checked(*gapped), checked(gapped[0], *SOUND[1:])
    assert shared.net_kwh == approx(TRUE_KWH - SPELL_KWH)
    assert shared.gross_kwh == approx(TRUE_KWH, rel=0.002)
    assert own.net_kwh == approx(TRUE_KWH, rel=0.002)
    assert [x.findings[0].kind for x in (shared, own)] == ["shared-gap", "unrecorded-energy"]


def test_a_full_reading_is_not_changed_by_bad_records():
    turbine = fleet_of(with_energy(SOUND[0], SPELL, 65535)).check("A")
    found = with_scada(record(TRUE_KWH, months=SPRING), turbine, np.ones(3, bool))
    assert found.net_kwh == approx(TRUE_KWH)


def test_an_earlier_report_has_no_later_findings():
    found = checked(with_energy(SOUND[0], SPELL, 65535))
    assert [len(found.where(found.months <= each).findings) for each in SPRING] == [0, 1, 1]
