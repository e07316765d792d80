-- The row, 1 to 5, of the icing table for a ground level. Unknown ground takes the first.
CREATE MACRO icing_band(ground_m) AS
CASE
    WHEN ground_m > 700 THEN 5
    WHEN ground_m > 500 THEN 4
    WHEN ground_m > 300 THEN 3
    WHEN ground_m > 100 THEN 2
    ELSE 1
END
