-- P(u) is min(u, 13)², or the index's power curve cut into straight pieces of 0.01 m/s.
INSERT INTO derived.channel_months
WITH series AS (
    SELECT series.*, from_utc, until_utc
    FROM derived.series
    JOIN touched USING (station_id)
    WHERE last_utc >= from_utc AND first_utc < until_utc
),

points AS (
    SELECT
        speed_ms,
        power_kw,
        lead(speed_ms, 1, speed_ms + 0.01) OVER rising AS next_ms,
        (lead(power_kw, 1, power_kw) OVER rising - power_kw) / (next_ms - speed_ms) AS slope
    FROM (
        SELECT * FROM power_curves
        SEMI JOIN internal.index_settings USING (curve_id)
        QUALIFY rank() OVER (ORDER BY abs(air_density_kg_m3 - 1.225), table_no) = 1
    )
    WINDOW rising AS (ORDER BY speed_ms)
),

pieces AS (
    SELECT
        unnest(range(round(speed_ms * 100)::BIGINT, round(next_ms * 100)::BIGINT)) AS piece,
        power_kw - slope * speed_ms AS intercept,
        slope
    FROM points
),

sums AS (
    SELECT
        series_id,
        date_trunc('month', time_utc)::DATE AS month,
        count(*) - count(flag) AS good,
        count(flag) AS flagged,
        fsum(if(flag IS NULL, value, 0)) AS total,
        fsum(if(flag IS NULL, least(value, 13) * least(value, 13), 0)) AS capped_square,
        fsum(if(flag IS NULL, coalesce(intercept + slope * value, 0), 0)) AS curve_power
    FROM internal.samples
    SEMI JOIN series USING (series_id)
    LEFT JOIN pieces ON piece = floor(value * 100 + 1e-6)
    GROUP BY ALL
)

SELECT
    station_id,
    channel,
    month,
    sum(good),
    sum(flagged),
    sum(good * interval_s) AS covered_s,
    fsum(interval_s * total) FILTER (quantity <> 'direction') / nullif(covered_s, 0),
    fsum(interval_s * CASE
        WHEN quantity = 'capacity_factor' THEN total
        WHEN quantity = 'speed' THEN if(curve_id IS NULL, capped_square, curve_power)
    END) / nullif(covered_s, 0)
FROM sums
JOIN series USING (series_id)
CROSS JOIN internal.index_settings
WHERE month >= from_utc AND month < until_utc
GROUP BY station_id, channel, month
