-- One row per station and channel.
-- is_main: True for a station's highest measured channel of its quantity; of equals, the first in its file that has worked
-- is_measured: False if it hardly ever changes, or is named as adjusted, estimated or modelled
SELECT * EXCLUDE (place, is_measured), place = 1 AS is_main, is_measured
FROM derived.channels
