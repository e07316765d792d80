"""Record the time zone of a meter's clock, whose calendar months are the asset's months."""

import polars as pl

from windyield.etl.cells.times.periods import RowPeriods
from windyield.etl.cells.times.zones import offset_name


def meter_zones(
    meter: pl.DataFrame, periods: RowPeriods, ids: pl.Series | None
) -> pl.DataFrame | None:
    """Return a row for each asset and time from which it has a zone, or None if all is in UTC.

    Where the stamps state their offsets, each change of offset has a row. `ids` has the asset of
    each of the table's rows, and is None if all the assets share them.
    """
    zone = periods.zone
    if zone is None or (zone == "UTC" if isinstance(zone, str) else not (zone != 0).any()):
        return None
    if isinstance(zone, str):
        firsts = meter.group_by("asset_id").agg(from_utc=pl.min("time_utc"))
        return firsts.with_columns(zone=pl.lit(zone))
    offsets = pl.DataFrame({"from_utc": periods.start_utc, "offset_s": zone})
    if ids is None:
        offsets = meter.select(pl.col("asset_id").unique()).join(offsets, how="cross")
    else:
        offsets = offsets.with_columns(asset_id=ids)
    clock = pl.struct("asset_id", "offset_s")
    changes = (
        offsets.drop_nulls().sort("asset_id", "from_utc").filter(clock.ne_missing(clock.shift()))
    )
    names = {offset_s: offset_name(offset_s) for offset_s in changes["offset_s"].unique()}
    return changes.select("asset_id", "from_utc", zone=pl.col("offset_s").replace_strict(names))
