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

-- Days first, because finding the month of every sample takes twice as long.
days AS (
    SELECT
        series_id,
        time_utc::DATE AS day,
        flag IS NULL AS is_good,
        count(*) AS records,
        sum(value) AS total,
        sum(least(value, 13) * least(value, 13)) AS capped_square
    FROM internal.samples
    SEMI JOIN series USING (series_id)
    GROUP BY ALL
),

curve_days AS (
    SELECT series_id, time_utc::DATE AS day, sum(intercept + slope * value) AS curve_power
    FROM internal.samples
    JOIN pieces ON piece = floor(value * 100 + 1e-6)
    WHERE flag IS NULL AND series_id IN (
        SELECT series_id FROM series WHERE quantity = 'speed' AND EXISTS (FROM pieces)
    )
    GROUP BY ALL
),

months AS (
    SELECT
        series_id,
        date_trunc('month', day)::DATE AS month,
        sum(if(is_good, records, 0)) AS good,
        sum(if(is_good, 0, records)) AS flagged,
        fsum(total) FILTER (is_good) AS total,
        fsum(capped_square) FILTER (is_good) AS capped_square,
        fsum(coalesce(curve_power, 0)) FILTER (is_good) AS curve_power
    FROM days
    LEFT JOIN curve_days USING (series_id, day)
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
FROM months
JOIN series USING (series_id)
CROSS JOIN internal.index_settings
WHERE month >= from_utc AND month < until_utc
GROUP BY station_id, channel, month
