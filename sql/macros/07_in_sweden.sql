-- Whether a position lies in Sweden, to within about 30 km. False if it is unknown.
CREATE MACRO in_sweden(latitude, longitude) AS
-- The western and eastern limits of each half degree from 55° N.
coalesce(latitude BETWEEN 55.3 AND 69.1 AND longitude
    BETWEEN [12.7, 12.7, 12.4, 12.0, 11.6, 11.2, 11.0, 10.9, 11.4, 11.8, 12.3, 12.2, 12.4, 12.1,
        12.1, 12.0, 11.9, 12.1, 13.0, 13.7, 14.2, 14.5, 14.7, 15.4, 16.1, 16.4, 17.8, 19.9, 20.0
    ][greatest(floor(2 * latitude - 109), 1)::INTEGER]
    AND [14.5, 15.0, 17.0, 19.0, 19.5, 19.6, 19.6, 19.6, 19.5, 19.4, 19.2, 19.0, 19.0, 19.0,
        19.0, 19.5, 20.5, 21.3, 22.0, 22.5, 23.8, 24.2, 23.9, 23.9, 23.7, 23.6, 23.3, 22.2, 20.8
    ][greatest(floor(2 * latitude - 109), 1)::INTEGER], false)
