"""Check a table's energy signals against each other, and take each asset's energy from the best."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from windyield.etl.columns.output.levels import Mask, Values, highest_level
from windyield.etl.columns.output.records import Records, Rows
from windyield.etl.columns.output.signals import EnergySignal
from windyield.etl.columns.output.sizes import MIN_TURBINE_KW
from windyield.etl.grid.table import Table
from windyield.etl.outcomes import SIGNALS_DISAGREE
from windyield.etl.words import quote

# A meter and a power signal differ by the turbine's own use and its transformer, and no more.
_SAME_WITHIN = 0.08
# An earlier signal is kept unless it fails in this much more of the records than another.
_TOLERATED_SHARE = 0.01
_MIN_RECORDS = 12


def best_energy_kwh(
    table: Table, records: Records, signals: Sequence[EnergySignal]
) -> tuple[Values, set[int]]:
    """Return each row's energy and the columns that it came from, and say which and why.

    `signals` are in order of preference. Where the best one has a fault, another that otherwise
    agrees with it stands in.
    """
    energy_kwh, used = np.full(table.height, np.nan), set()
    remarks: dict[str, Mask] = defaultdict(lambda: np.zeros(table.height, bool))
    names = [quote(table.headers[signal.column]) for signal in signals]
    for rows in records.by_asset:
        values = np.array([signal.energy_kwh[rows] for signal in signals])
        is_faulty = np.array([signal.is_faulty[rows] for signal in signals]) | _stuck(values)
        is_lacking = is_faulty | np.isnan(values)
        is_coarse = [_is_coarse(signal, rows, values) for signal in signals]
        ratios = _ratios(values, is_lacking)
        agrees = ~(abs(ratios - 1) > _SAME_WITHIN)
        votes = (agrees & ~np.isnan(ratios)).sum(axis=1)
        failing = _failing(values * 3600 / records.step_s[rows], is_lacking, is_coarse, ratios)
        # A signal that two others agree against is not to be trusted, however whole it is.
        failing += ~agrees.all(axis=1) & (votes < votes.max())
        tolerated = max(_TOLERATED_SHARE, 1.5 / len(rows))
        best = int(np.argmax(failing <= failing.min() + tolerated))
        energy_kwh[rows], is_open = values[best], is_faulty[best]
        used.add(signals[best].column)
        for other in (at for at in range(len(signals)) if at != best):
            if not agrees[best, other]:
                finding = f"gives {float(f'{ratios[other, best]:.3g}'):g} times as much"
                finding += f". {SIGNALS_DISAGREE}" if votes[best] <= votes[other] else ""
            elif is_coarse[other] and not is_coarse[best]:
                finding = "is too coarse for the step"
            elif other < best or failing[other] > failing[best] + tolerated:
                finding = "is more often missing, stuck or wrong"
            else:
                finding = "has too little to compare" if np.isnan(ratios[best, other]) else "agrees"
            remark = f"The energy of {{assets}} is from {names[best]}: {names[other]} {finding}."
            remarks[remark][rows] = True
            stands_in = is_open & ~is_lacking[other] & agrees[best, other] & (not is_coarse[other])
            if stands_in.any():
                energy_kwh[rows[stands_in]] = values[other, stands_in]
                remark = f"{names[other]} stands in where {names[best]} is stuck or wrong"
                remarks[remark + ": {records}."][rows[stands_in]] = True
                is_open = is_open & ~stands_in
    for remark, where in remarks.items():
        remark = remark.replace("{assets}", records.assets(where))
        table.note(remark.replace("{records}", records.describe(where)))
    return energy_kwh, used


def _failing(power_kw: Values, is_lacking: Mask, is_coarse: list[bool], ratios: Values) -> Values:
    """Return the share of records in which each signal fails, which is over 1 if it is useless."""
    share = np.maximum(is_lacking.mean(axis=1), 0.5 * np.array(is_coarse))
    # Of two that differ as units do, one may be far too small for a turbine.
    is_tiny = np.array([highest_level(each) < MIN_TURBINE_KW for each in power_kw])
    is_useless = is_lacking.all(axis=1) | (is_tiny & (ratios < 1 / 100).any(axis=1))
    return np.asarray(share + 2 * is_useless)


def _stuck(values: Values) -> Mask:
    """Return where each signal repeats one value, while another moves at quite another level."""
    is_same = np.diff(values, axis=1) == 0
    starts = is_same[:, 1:] & is_same[:, :-1]
    is_flat = np.zeros(values.shape, bool)
    for shift in range(3 if starts.size else 0):
        is_flat[:, shift : shift + starts.shape[1]] |= starts
    is_stuck = np.zeros(values.shape, bool)
    for own, flat in enumerate(is_flat):
        margin = 0.05 * (highest_level(values[own]) or highest_level(values.ravel()))
        differs = (~is_flat & (abs(values - values[own]) > margin)).any(axis=0)
        # A run of one value is stuck as a whole, if much of it is contradicted.
        run = np.cumsum(np.append(True, ~is_same[own])) - 1
        contradicted = np.bincount(run, differs & flat)
        is_stuck[own] = flat & (contradicted >= np.maximum(3, np.bincount(run) / 4))[run]
    # A signal in another unit differs everywhere, which is no evidence.
    is_comparable = ~(abs(_ratios(values, is_flat | np.isnan(values)) - 1) > 0.5)
    np.fill_diagonal(is_comparable, False)
    return np.asarray(is_stuck & is_comparable.any(axis=1, keepdims=True))


def _is_coarse(signal: EnergySignal, rows: Rows, values: Values) -> bool:
    """Return whether a signal keeps to a few levels, where another of `values` has many."""
    own, *levels = (len(np.unique(each)) for each in (signal.energy_kwh[rows], *values))
    return bool(signal.is_coarse[rows].any() or 2 < own < min(20, max(levels) / 10))


def _ratios(values: Values, is_lacking: Mask) -> Values:
    """Return each signal's sum over each other's where both are sound, or NaN if that is seldom."""
    sound = (~is_lacking).astype(float)
    sums = np.where(is_lacking, 0, values) @ sound.T
    is_known = (sound @ sound.T >= _MIN_RECORDS) & (sums > 0) & (sums.T > 0)
    return np.asarray(np.divide(sums, sums.T, out=np.full(sums.shape, np.nan), where=is_known))
