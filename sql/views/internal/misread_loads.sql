-- One row per active load whose ledger shows that it holds wrong values.
-- reason: What is wrong
WITH old AS (
    SELECT load_id, format FROM store.loads
    SEMI JOIN (SELECT * FROM internal.load_readers WHERE reader = 1) USING (load_id)
),

channels AS (
    SELECT DISTINCT load_id, lower(channel) AS name, quantity FROM store.series SEMI JOIN old USING (load_id)
),

reasons AS (
    SELECT load_id, 'SMHI''s times were stored an hour early' AS reason FROM old WHERE format = 'SMHI'
    UNION ALL
    SELECT load_id, 'a code or another quantity was read as wind or pressure' FROM channels
    WHERE regexp_matches(name, '[ _](q|qf|source|uncert|code|attributes)([ _(]|$)|^smd_|^p0\d|long.?term wind|budget')
    UNION ALL
    SELECT load_id, 'tens of degrees were read as degrees' FROM channels
    WHERE quantity = 'direction' AND regexp_matches(name, '10.?s (of )?deg|tens of')
    UNION ALL
    SELECT load_id, 'knots were read as m/s' FROM channels JOIN store.loads USING (load_id)
    WHERE name = 'sknt' AND options NOT LIKE '%"units"%'
    UNION ALL
    SELECT load_id, 'its curve gives over 30 MW' FROM store.power_curves SEMI JOIN old USING (load_id)
    WHERE power_kw > 30000
    UNION ALL
    SELECT load_id, 'its downtime is longer than its periods' FROM store.meter
    SEMI JOIN (SELECT * FROM internal.load_readers WHERE reader < 3) USING (load_id)
    WHERE downtime_h * 3600 > 1.05 * interval_s
    UNION ALL
    SELECT series.load_id, 'its columns change sensor over time, says its station''s description'
    FROM store.series
    SEMI JOIN (SELECT * FROM internal.load_readers WHERE is_described_anew) USING (load_id)
    JOIN internal.logger_columns AS described
        ON (described.station_id, described.header) = (series.station_id, series.channel)
    WHERE described.channel <> described.header
)

SELECT load_id, min(reason) AS reason FROM reasons GROUP BY load_id
