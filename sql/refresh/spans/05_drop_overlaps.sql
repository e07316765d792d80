DELETE FROM derived.meter_overlaps
WHERE load_id IN (FROM touched_loads) OR by_load_id IN (FROM touched_loads)
