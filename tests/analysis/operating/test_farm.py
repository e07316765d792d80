"""A farm of three meters with the shares 0.2, 0.3 and 0.5, whose true record is known."""

from dataclasses import replace

import numpy as np
from pytest import approx

from support.operating import record, reference, true_kwh
from windyield.analysis.operating.farm import check_farm, farm_record, ranked_turbines
from windyield.analysis.operating.meter_grid import MeterGrid

TRUE_KWH = true_kwh(reference())[-60:]


def grid_of(change=lambda months: None, **last):
    months = np.outer([0.2, 0.3, 0.5], TRUE_KWH)
    change(months)
    meters = [replace(record(row), asset_id=name) for name, row in zip("ABC", months, strict=True)]
    return MeterGrid([*meters[:2], replace(meters[2], **last)])


def codes(grid):
    return [(each.code, each.severity) for each in check_farm(grid)]


def test_sound_meters_add_up():
    grid = grid_of()
    assert grid.shares == approx([0.2, 0.3, 0.5])
    assert farm_record(grid).net_kwh == approx(TRUE_KWH)
    assert codes(grid) == []


def test_a_late_start_and_missed_months_do_not_bend_the_record():
    def change(months):
        months[2, :30], months[0, [40, 41, 59]] = np.nan, np.nan
        months[2, 30:32] *= 0.4

    farm = farm_record(grid_of(change))
    assert farm.net_kwh == approx(TRUE_KWH)
    assert farm.gross_kwh == approx(TRUE_KWH)


def test_a_breakdown_is_a_loss_and_lowers_the_rank():
    def change(months):
        months[2, -5:-3] *= [0, 0.5]

    grid = grid_of(change)
    farm, lost_kwh = farm_record(grid), 0.5 * TRUE_KWH[-5] + 0.25 * TRUE_KWH[-4]
    assert farm.gross_kwh == approx(TRUE_KWH)
    assert (farm.gross_kwh - farm.net_kwh).sum() == approx(lost_kwh)
    ranks = ranked_turbines(grid, 100, 90)
    assert [(x.turbine_id, x.net_kwh) for x in ranks] == [
        ("C", approx(45)),
        ("B", approx(27)),
        ("A", approx(18)),
    ]
    assert ranks[0].lost_kwh == approx(lost_kwh)


def test_a_retired_turbine_leaves_the_whole_record():
    def change(months):
        months[2, -20:] = np.nan

    silent, dated = grid_of(change), grid_of(change, decommissioned=np.datetime64("2019-04"))
    assert farm_record(silent).net_kwh == approx(0.5 * TRUE_KWH)
    assert (codes(silent), codes(dated)) == ([("meter-left-out", 3)], [("meter-left-out", 1)])


def test_a_turbine_that_stopped_lately_is_a_serious_warning():
    def change(months):
        months[0, -4:] = 0

    assert ("meter-stopped", 3) in codes(grid_of(change))
