"""The floor for MCP: one query on a warehouse fits 12 sectors and gives the long-term mean."""

import sys

import duckdb

QUERY = """
WITH site AS (
    SELECT date_trunc('hour', time_utc) AS time_utc, avg(value) AS y FROM measurements
    WHERE channel = 'Spd80mN' AND flag IS NULL GROUP BY ALL HAVING count(*) = 6
), reference AS (
    SELECT time_utc, max(value) FILTER (quantity = 'speed') AS x,
        floor((max(value) FILTER (quantity = 'direction') + 15) / 30) % 12 AS sector
    FROM measurements WHERE station_id = 'ne' AND quantity IN ('speed', 'direction') GROUP BY ALL
), sectors AS (
    SELECT count(*) AS hours, regr_intercept(y, x) + regr_slope(y, x) * avg(x) AS mean_ms
    FROM reference LEFT JOIN site USING (time_utc) GROUP BY sector
)
SELECT weighted_avg(mean_ms, hours) FROM sectors
"""
print(duckdb.connect(sys.argv[1], read_only=True).execute(QUERY).fetchall()[0][0])
