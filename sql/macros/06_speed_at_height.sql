-- The speed at a height, from lists of rising heights and their speeds. One height gives only itself.
CREATE MACRO speed_at_height(heights, speeds, height) AS
CASE
    WHEN len(heights) = 1 THEN CASE WHEN heights[1] = height THEN speeds[1] END
    ELSE speed_from_pair(
        heights,
        speeds,
        greatest(1, least(len(heights) - 1, len(list_filter(heights, lambda below: below <= height)))),
        height
    )
END
