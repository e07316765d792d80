-- One row per station, channel and month.
-- coverage_pct: Share of the month that good values cover, %
-- mean_value: Mean of the good values; null for directions
SELECT
    station_id,
    channel,
    quantity,
    height_m,
    month,
    months.records,
    months.flagged,
    least(100, 100 * covered_s / (3600 * hours_in_month(month))) AS coverage_pct,
    mean_value
FROM derived.channel_months AS months
JOIN derived.channels USING (station_id, channel)
