DELETE FROM derived.superseded WHERE series_id IN (SELECT series_id FROM touched_series WHERE is_reached)
