DELETE FROM derived.events USING touched_events AS touched
WHERE events.asset_id = touched.asset_id AND start_utc >= from_utc
