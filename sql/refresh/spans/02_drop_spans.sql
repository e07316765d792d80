DELETE FROM derived.meter_spans WHERE load_id IN (FROM touched_loads)
