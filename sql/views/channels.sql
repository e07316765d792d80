-- One row per station and channel.
-- is_main: True for a station's highest channel of its quantity; of equals, the one with most good values
SELECT * EXCLUDE (place), place = 1 AS is_main
FROM derived.channels
