DELETE FROM derived.superseded
WHERE series_id IN (SELECT series_id FROM store.series SEMI JOIN touched USING (station_id))
