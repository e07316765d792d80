DELETE FROM derived.channels WHERE station_id IN (SELECT station_id FROM touched)
