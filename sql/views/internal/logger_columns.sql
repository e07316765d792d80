-- One row per logger column and span of time, from each station's newest description.
-- header: The column's name in the logger's files
-- unit: The unit that it is logged in
-- from_local: Start of the span, on the logger's clock; null if open
-- until_local: End of the span; null if open
-- gain: What a logged value is multiplied by to follow the calibration
-- shift: What is then added
-- zone: The logger's offset from UTC
-- stamp: Whether its times are the start or the end of their period
-- sha256: SHA-256 of the description's file
SELECT logger_columns.*, sha256
FROM store.logger_columns
JOIN internal.active_loads USING (load_id)
JOIN store.loads USING (load_id)
QUALIFY precedence = max(precedence) OVER (PARTITION BY station_id)
