-- The steps of this folder rebuild flags and monthly sums for the stations and months in `touched`.
DELETE FROM derived.flags
WHERE series_id IN (SELECT series_id FROM store.series SEMI JOIN touched USING (station_id))
