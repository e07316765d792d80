DELETE FROM derived.superseded WHERE series_id NOT IN (SELECT series_id FROM derived.series)
