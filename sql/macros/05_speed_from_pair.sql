-- The speed at a height from the heights at places i and i + 1: linear between, power law outside.
CREATE MACRO speed_from_pair(hs, vs, i, h) AS
CASE
    WHEN h BETWEEN hs[i] AND hs[i + 1]
        THEN vs[i] + (vs[i + 1] - vs[i]) * (h - hs[i]) / (hs[i + 1] - hs[i])
    WHEN h > 0 AND vs[i] > 0 AND vs[i + 1] > 0
        THEN vs[i] * (h / hs[i]) ** (ln(vs[i + 1] / vs[i]) / ln(hs[i + 1] / hs[i]))
END
