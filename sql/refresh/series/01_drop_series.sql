-- The steps of this folder rebuild the stations in `touched`, in the order of their names.
DELETE FROM derived.series WHERE station_id IN (SELECT station_id FROM touched)
