-- The steps of this folder rebuild flags and monthly sums for the stations and months in `touched`.
DELETE FROM derived.flags
WHERE series_id IN (
    SELECT series_id FROM store.series JOIN touched USING (station_id)
    WHERE last_utc >= from_utc AND first_utc < until_utc
)
