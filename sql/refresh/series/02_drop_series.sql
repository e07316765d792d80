DELETE FROM derived.series WHERE station_id IN (SELECT station_id FROM touched)
