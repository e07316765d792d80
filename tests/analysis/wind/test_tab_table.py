import numpy as np
from pytest import approx

from windyield.analysis.wind.tab_table import tab_table


def test_shares_by_sector_and_by_speed_within_each():
    # Three of four records are from the north: one at 1 m/s, and two at 2 m/s.
    table = tab_table(np.array([1.0, 2.0, 2.0, 0.2]), np.array([1.3, 2.9, 7.1, 181.7]), 2)
    assert table.mean_ms == approx(5.2 / 4)
    assert table.sector_pct == approx([75, 25])
    assert table.upper_edges_ms == approx([0.5, 1.5, 2.5])
    assert table.per_mille == approx(np.array([[0, 1000], [1000 / 3, 0], [2000 / 3, 0]]))


def test_no_table_without_directions():
    assert tab_table(np.array([5.0]), np.array([np.nan]), 12) is None
