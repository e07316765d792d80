-- The great-circle distance between two points, by the haversine formula.
CREATE MACRO distance_km(lat1, lon1, lat2, lon2) AS
2 * 6371.0088 * asin(sqrt(least(
    sin(radians(lat2 - lat1) / 2) ** 2
    + cos(radians(lat1)) * cos(radians(lat2)) * sin(radians(lon2 - lon1) / 2) ** 2,
    -- least() passes over a null, which must stay null.
    CASE WHEN lat1 + lon1 + lat2 + lon2 IS NOT NULL THEN 1 END
)))
