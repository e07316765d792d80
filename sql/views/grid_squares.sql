-- One row per Vindstat square that has atlas cells or assets, with its filter and icing loss.
-- latitude: Degrees north of its centre
-- longitude: Degrees east of its centre
-- cells: Number of atlas cells in it
-- ground_min_m: Lowest ground level, m
-- ground_mean_m: Mean ground level, m
-- ground_max_m: Highest ground level, m
-- heights_m: The atlas's heights, m
-- speeds_ms: Mean speed at each of those heights; speed_at_height(heights_m, speeds_ms, h) gives any other
-- speed_span_ms: Highest minus lowest speed, at the height where that is largest
-- suitable: True if the square is even enough to stand for a turbine in it; null with no atlas
-- reason: Why it is not suitable
WITH judged AS (
    SELECT
        *,
        nullif(concat_ws(
            '; ',
            CASE WHEN round(ground_max_m - ground_min_m, 6) > 100 THEN 'ground spans more than 100 m' END,
            CASE WHEN icing_band(ground_max_m) <> icing_band(ground_min_m) THEN 'ground spans two icing bands' END,
            CASE WHEN round(speed_span_ms, 5) > 2 THEN 'speeds span more than 2 m/s' END
        ), '') AS faults
    FROM derived.square_centres
    LEFT JOIN derived.square_atlas USING (square_no)
    WHERE cells > 0 OR square_id IN (SELECT square_id FROM internal.asset_facts)
)

SELECT
    square_id,
    latitude,
    longitude,
    cells,
    ground_min_m,
    ground_mean_m,
    ground_max_m,
    heights_m,
    speeds_ms,
    speed_span_ms,
    icing_loss_pct(ground_mean_m, latitude) AS icing_loss_pct,
    CASE WHEN cells > 0 THEN faults IS NULL END AS suitable,
    CASE WHEN cells > 0 THEN faults ELSE 'no atlas cells' END AS reason
FROM judged
