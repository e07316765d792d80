"""Finds readings that are in MWh or Wh, and converts them to kWh."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import limitation
from windyield.analysis.operating.lumps import relative_wind_energy
from windyield.analysis.operating.meter_faults.findings import (
    ContradictionError,
    CorrectedMeters,
    MeterFault,
)
from windyield.analysis.operating.meter_faults.losses import with_net
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.statistics import find_runs, median, upper_median
from windyield.common.wording import energy, listed, months_named

# By power of 1,000.
UNITS = {-2: "GWh", -1: "MWh", 1: "Wh"}
_MONTH_HOURS = 730.5
# A month at a capacity factor of 25%, and that of an asset midway between a small turbine and a
# large plant.
_USUAL_KWH_PER_KW, _MIDDLING_KWH = 0.25 * _MONTH_HOURS, 1.5e6
_CREDIBLE_KW_M2 = (0.1, 1)
# Factors within which a converted reading must lie of what the wind gives, a lone low reading
# likewise, and a high reading or a whole meter of what is usual.
_MONTH_FACTOR, _LONE_MONTH_FACTOR, _METER_FACTOR = 2, 1.25, 3
# A meter at rest may show a steady trickle, which does not follow the wind this well.
_MIN_CORRELATION = 0.3
# A turbine that hardly ran may give a thousandth by chance, but not for this many months in a row.
_MIN_LOW_MONTHS = 3
_ENOUGH_MONTHS = 6


def correct_units(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
) -> CorrectedMeters:
    """Convert the readings that are a power of 1,000 from their meter's usual month.

    The usual month comes from the rating, or else from the farm's other readings. Raise a
    ContradictionError if there are two units and nothing shows which is kWh.
    """
    ratings_kw = [each.rated_kw for each in records if each.rated_kw and _is_confirmed(each)]
    farm_kwh = _USUAL_KWH_PER_KW * median(np.array(ratings_kw)) if ratings_kw else None
    found = []
    for record in records:
        usual_kwh = farm_kwh or _middle_reading_kwh(records)
        if record.rated_kw and (_is_confirmed(record) or _is_like_any(record.rated_kw, ratings_kw)):
            usual_kwh = _USUAL_KWH_PER_KW * record.rated_kw
        elif record.rated_kw:
            # The rating may be the one in another unit, so it proves nothing.
            usual_kwh = _middle_reading_kwh([record])
        powers, doubtful = _powers_of_1000(record, usual_kwh, references)
        if powers.any() and (farm_kwh is None or record.rated_kw):
            _require_known_unit(record, powers, usual_kwh)
        found.append((record, powers, doubtful))
    corrected = []
    # By the key of the warning, the months and the unit: the meters that it is about.
    named = defaultdict[tuple[str, str, str], list[str]](list)
    doubted = Counter(x.months[doubtful != 0].tobytes() for x, _, doubtful in found)
    for record, powers, doubtful in found:
        months = record.months[doubtful != 0]
        # Several turbines do not hardly run, in step with the wind, for more than a month.
        if months.size > 1 and doubted[months.tobytes()] > 1:
            powers[doubtful != 0] = doubtful[doubtful != 0]
        elif months.size:
            named["meter-unit/doubtful", months_named(months.tolist()), ""].append(record.asset_id)
        for power in np.unique(powers[powers != 0]).tolist():
            when = months_named(record.months[powers == power].tolist())
            named["meter-unit", when, UNITS[power]].append(record.asset_id)
        corrected.append(converted(record, 1000.0**-powers) if powers.any() else record)
    return corrected, [
        MeterFault(limitation(key, asset=listed(names), months=when, unit=unit))
        for (key, when, unit), names in named.items()
    ]


def _middle_reading_kwh(records: Sequence[MeterRecord]) -> float:
    readings_kwh = np.concatenate([each.net_kwh[each.net_kwh > 0] for each in records])
    return float(upper_median(readings_kwh)) if readings_kwh.size else 1.0


def _is_confirmed(record: MeterRecord) -> bool:
    """Return whether the rating agrees with the rotor, or with no rotor, with enough readings."""
    rated_kw, (low, high) = record.rated_kw or 0, _CREDIBLE_KW_M2
    if record.rotor_area_m2 and (record.turbines or 1) == 1:
        return low < rated_kw / record.rotor_area_m2 < high
    factors = record.net_kwh[record.net_kwh > 0] / (rated_kw * _MONTH_HOURS)
    return bool(((factors > 0.02) & (factors < 1)).sum() >= min(_ENOUGH_MONTHS, factors.size / 2))


def _is_like_any(rated_kw: float, others_kw: Sequence[float]) -> bool:
    return any(1 / _METER_FACTOR < rated_kw / each < _METER_FACTOR for each in others_kw)


def _powers_of_1000(
    record: MeterRecord, usual_kwh: float, references: Sequence[MonthlyIndex]
) -> tuple[Floats, Floats]:
    """Return the power of 1,000 by which each reading is off, and by which recent ones may be."""
    found, doubtful = np.zeros((2, record.months.size))
    rows = np.flatnonzero(record.net_kwh > 0)
    ratios = record.net_kwh[rows] / usual_kwh
    powers = np.rint(np.log10(ratios) / 3)
    if not powers.any():
        return found, doubtful
    wind = relative_wind_energy(references, record.months[rows], 1)
    ratios = ratios / 1000**powers / wind
    if (powers == 0).sum() >= min(_ENOUGH_MONTHS, powers.size / 2):
        level = median(ratios[powers == 0])
    elif not 1 / _METER_FACTOR < (level := median(ratios)) < _METER_FACTOR:
        return found, doubtful
    misfits = np.maximum(ratios / level, level / ratios)
    for start, length in zip(*find_runs(powers), strict=True):
        run, power = slice(start, start + length), powers[start]
        if power not in UNITS:
            continue
        months = record.months[rows[run]]
        if power > 0:
            found[rows[run]] = power * (median(misfits[run]) < _METER_FACTOR)
        elif length >= _MIN_LOW_MONTHS:
            found[rows[run]] = power * _ran_normally(misfits[run], ratios[run], wind[run])
        elif misfits[run].max() < _LONE_MONTH_FACTOR and months[-1] > record.months[-1] - 12:
            doubtful[rows[run]] = power
    return found, doubtful


def _ran_normally(misfits: Floats, ratios: Floats, wind: Floats) -> bool:
    """Return whether low readings, once converted, are those of a running turbine.

    `ratios` are the readings over their wind.
    """
    if misfits.size < _ENOUGH_MONTHS:
        return bool(misfits.max() < _MONTH_FACTOR)
    readings, winds = (np.log(x) - np.log(x).mean() for x in (ratios * wind, wind))
    follows = readings @ winds >= _MIN_CORRELATION * np.linalg.norm(readings) * np.linalg.norm(
        winds
    )
    return bool(follows and readings.std() > winds.std() / 10 and median(misfits) < _MONTH_FACTOR)


def _require_known_unit(record: MeterRecord, powers: Floats, usual_kwh: float) -> None:
    """Raise a ContradictionError if the odd readings are the likelier to be kWh.

    With no rating to go by, most readings are taken to be right. That is not enough where they
    would make the asset far smaller or larger than the others would.
    """
    is_rated = record.rated_kw and usual_kwh == _USUAL_KWH_PER_KW * record.rated_kw
    likeliest = np.rint(np.log10(_MIDDLING_KWH / usual_kwh) / 3)
    is_likelier = powers * likeliest > 0
    if is_rated or is_likelier.sum() < _MIN_LOW_MONTHS:
        return
    sizes = listed([energy(median(record.net_kwh[is_likelier])), energy(usual_kwh)])
    raise ContradictionError(
        f"The readings of asset {record.asset_id} in "
        f"{months_named(record.months[is_likelier].tolist())} are in another unit than the rest: "
        f"a usual month gives {sizes}. Nothing shows which is right. Load its rated power, or "
        "correct the readings."
    )


def converted(record: MeterRecord, factors: Floats) -> MeterRecord:
    """Multiply the readings by their factors, and the losses too where they are in that unit."""

    def correct_loss(lost_kwh: Floats) -> Floats:
        corrected_kwh = lost_kwh.copy()
        for factor in np.unique(factors).tolist():
            part = factors == factor
            # A loss is some per cent of the energy, so in the smaller unit it exceeds the energy
            # in the larger one.
            is_in_smaller_unit = lost_kwh[part].sum() > min(factor, 1) * record.net_kwh[part].sum()
            if is_in_smaller_unit == (factor < 1):
                corrected_kwh[part] *= factor
        return corrected_kwh

    in_kwh = with_net(record, record.net_kwh * factors, correct_loss)
    # With no rating and no month of the usual size, it may as well be a very small turbine.
    is_assumed = not record.rated_kw and factors[record.net_kwh.argmax()] > 1
    return replace(in_kwh, unit_is_assumed=True) if is_assumed else in_kwh
