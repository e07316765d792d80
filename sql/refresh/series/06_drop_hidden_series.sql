-- A series with no current value goes as a whole, which keeps `derived.superseded` small.
DELETE FROM derived.series
WHERE (series_id, records) IN (SELECT (series_id, count(*)) FROM derived.superseded GROUP BY series_id)
