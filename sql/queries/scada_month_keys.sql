-- One row per month of each turbine in $assets, with a hash that changes whenever its records, flags,
-- events, categories, rating or bounds may have. Only monthly sums and the spans of loads are read.
-- A month after its last record is there if an event reaches it, and another turbine's records do.
WITH months AS (
    SELECT asset_id, month, start_utc, end_utc, first_month, last_month
    FROM derived.asset_months
    JOIN (
        SELECT asset_id, min(month) AS first_month, max(month) AS last_month, max(max(month)) OVER () AS all_last_month
        FROM derived.meter_months
        WHERE asset_id IN (SELECT unnest($assets::TEXT[]))
        GROUP BY asset_id
    ) USING (asset_id)
    WHERE month BETWEEN first_month AND all_last_month
),

spans AS (
    SELECT asset_id, from_utc, until_utc - INTERVAL 1 SECOND AS last_utc, hash(load_id) AS key
    FROM derived.meter_spans

    UNION ALL

    SELECT station_id, month, month, hash(channel, records, flagged, round(mean_value, 6))
    FROM derived.channel_months
    WHERE station_id IN (SELECT unnest($assets::TEXT[]))

    UNION ALL

    SELECT
        asset_id,
        date_trunc('month', start_utc) AS from_utc,
        date_trunc('month', coalesce(end_utc, (SELECT max(end_utc) FROM months))) AS last_utc,
        bit_xor(hash(start_utc, end_utc, code, message, category, severity))
    FROM derived.events
    GROUP BY ALL
),

utc_months AS (
    SELECT asset_id, utc_month, sum(key) AS key
    FROM (
        SELECT asset_id, key, unnest(generate_series(date_trunc('month', from_utc), last_utc, INTERVAL 1 MONTH)) AS utc_month
        FROM spans
        WHERE asset_id IN (SELECT unnest($assets::TEXT[]))
    )
    GROUP BY ALL
),

-- A month on a local clock reaches into two months of UTC.
overlapping AS (
    SELECT asset_id, month, sum(key) AS key
    FROM (
        SELECT asset_id, month, unnest([date_trunc('month', start_utc), date_trunc('month', end_utc - INTERVAL 1 SECOND)]) AS utc_month
        FROM months
    )
    JOIN utc_months USING (asset_id, utc_month)
    GROUP BY ALL
),

metered AS (
    SELECT
        asset_id,
        month,
        max(energy_kwh) AS energy_kwh,
        sum(hash(coverage_pct, energy_kwh, downtime_h, unavailable_kwh, curtailed_kwh)) AS key
    FROM derived.meter_months
    GROUP BY ALL
)

SELECT
    asset_id,
    month,
    energy_kwh,
    hash(
        start_utc, end_utc, month = first_month, month >= last_month, rated_kw, overlapping.key::TEXT, metered.key::TEXT,
        (SELECT sum(hash(asset_id, pattern, category)) FROM internal.event_rules)::TEXT
    ) AS key
FROM months
JOIN internal.asset_facts USING (asset_id)
LEFT JOIN overlapping USING (asset_id, month)
LEFT JOIN metered USING (asset_id, month)
WHERE month <= last_month OR overlapping.key IS NOT NULL
ORDER BY asset_id, month
