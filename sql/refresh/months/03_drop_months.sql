DELETE FROM derived.channel_months AS months
USING touched
WHERE months.station_id = touched.station_id AND month >= from_utc AND month < until_utc
