"""The charts of the SCADA report."""

import pytest

from support.scada import as_records, study_of, turbine
from windyield.reports.charts import scada


@pytest.mark.parametrize("chart", [scada.months, scada.availability])
def test_a_short_study_names_each_month_once(chart):
    figure = chart(study_of(as_records(turbine(first="2020-12-01", until="2021-03-01"))))
    labels = [each.get_text() for each in figure.axes[-1].get_xticklabels()]
    assert labels == ["Dec\n2020", "Jan\n2021", "Feb"]
