"""Made-up farms of like turbines, each with a little scatter of its own."""

from dataclasses import replace

import numpy as np

from support.operating import record, reference, true_kwh
from windyield.analysis.operating.assessment import OperatingOptions, assess_farm
from windyield.analysis.operating.meter_faults.corrections import correct_meters

WIND = reference()
# Five years from January 2016, of a turbine with a mean power of about 1,000 kW.
TRUE_KWH = true_kwh(WIND)[-60:]
AT = np.arange(60)


def readings(turbines=3):
    return TRUE_KWH * np.random.default_rng(0).normal(1, 0.02, (turbines, 60))


def meters(rows, **fields):
    """The meters A, B, C and so on. NaN is a missing month."""
    return [replace(record(row, **fields), asset_id=chr(65 + n)) for n, row in enumerate(rows)]


def corrected(records, references=(WIND,)):
    """The corrected records, and the codes of what was found."""
    records, faults = correct_meters(records, references)
    return records, [each.limitation.code for each in faults]


def faults_of(records):
    return correct_meters(records, [WIND])[1]


def assessed(records):
    return assess_farm(records, [WIND], OperatingOptions(draws=100)).result


def uncertainty_pct(result):
    return sum(each.sigma_pct for each in result.uncertainty if each.id == "doubtful-meters")
