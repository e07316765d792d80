-- The steps of this folder rebuild the stations in `touched`, in the order of their names. Only the
-- series that reach its months can gain or lose values. The others keep their place, or stay hidden.
CREATE OR REPLACE TEMP TABLE touched_series AS
SELECT series_id, last_utc >= from_utc AND first_utc < until_utc AS is_reached
FROM store.series
JOIN touched USING (station_id)
WHERE is_reached OR series_id IN (SELECT series_id FROM derived.series)
