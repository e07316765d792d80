-- Channels whose files disagree on height, quantity or step. Analyses take them as one series.
SELECT
    station_id AS subject,
    NULL AS month,
    channel || ' is ' || string_agg(DISTINCT description, ' and ' ORDER BY description) AS detail
FROM (
    SELECT *, concat(quantity, format(' at {:g} m', height_m), ' every ', interval_s, ' s') AS description
    FROM (SELECT DISTINCT station_id, channel, quantity, height_m, interval_s FROM derived.series)
)
GROUP BY station_id, channel
HAVING count(*) > 1
