-- The yearly icing loss by ground level and latitude (Medin 2013, table 6).
CREATE MACRO icing_loss_pct(ground_m, latitude) AS
(CASE
    WHEN latitude > 63 THEN [4, 6, 8, 10, 12]
    WHEN latitude > 59 THEN [2, 4, 6, 8, 11]
    ELSE [0, 2, 3, 4, 8]
END)[icing_band(ground_m)]::DOUBLE
