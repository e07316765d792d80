-- One row per active load that today's readers would, or may, read differently.
-- $reader is today's version of the readers. Each sign of a misreading has the version that
-- corrected it, and counts only for loads that an earlier version read.
WITH old AS (
    SELECT *, array_to_string(notes, ' ') AS all_notes FROM store.loads
    SEMI JOIN (FROM internal.load_readers WHERE reader < $reader) USING (load_id)
),

-- These were read from their headers, with no look at legends, values or status columns.
by_headers AS (
    FROM old WHERE format LIKE '%table%' OR format IN ('Campbell TOA5', 'Windographer', 'cleaning log')
),

-- The columns that each load read. They are kept as JSON, which needs an extension to parse.
used_columns AS (
    SELECT
        load_id,
        regexp_extract(entry, '"header": "(.*)", "role"', 1) AS header,
        regexp_extract(entry, '"role": "(\w+)"', 1) AS role,
        try_cast(regexp_extract(entry, '"height_m": ([0-9.]+)', 1) AS DOUBLE) AS height_m
    FROM (SELECT load_id, unnest(string_split(columns, '}, {')) AS entry FROM by_headers)
),

calms AS (
    SELECT load_id, station_id, time_utc FROM store.samples JOIN store.series USING (series_id)
    WHERE value = 0 AND quantity = 'speed' AND load_id IN (SELECT load_id FROM old)
),

-- The size of each metered asset's output, in the loads that were not checked for fill values.
outputs AS (
    SELECT
        load_id,
        min(energy_kwh) AS least_kwh,
        max(energy_kwh) AS most_kwh,
        quantile_disc(DISTINCT energy_kwh, 0.98) AS high_kwh,
        max(energy_kwh * 3600 / interval_s) AS most_kw
    FROM store.meter
    WHERE load_id IN (SELECT load_id FROM internal.load_readers WHERE reader < 3)
    GROUP BY load_id, asset_id
),

signs AS (
    SELECT load_id, 2 AS corrected_in, 2 AS priority, true AS is_certain,
        'its logger''s columns and calibrations were not kept' AS reason
    FROM old WHERE format LIKE 'IEA Task 43%'
    UNION ALL
    SELECT load_id, 2, 4, false, reason FROM by_headers JOIN (VALUES
        ('has no unit', 'a unit was assumed, which the file may state'),
        ('names no time zone', 'UTC was assumed, and the file may state a zone'),
        ('(?i)left out.*(status|flag|qual|qc|valid|unit)', 'a column of status or units was left out'),
        ('two different values', 'rows with the same time may be different stations'),
        ('Impossible values', 'a column may be another quantity, or in another unit'),
        ('fewer cells', 'rows that stop early were rejected'),
        ('--timezone was not used', '--timezone was not used')
    ) AS patterns (pattern, reason) ON regexp_matches(all_notes, pattern)
    UNION ALL
    SELECT load_id, 2, 4, false, 'the file may have overruled --unit' FROM old WHERE options LIKE '%"units"%'
    UNION ALL
    SELECT load_id, 2, 4, false, 'WindVector''s outputs may have been mistaken' FROM old
    WHERE regexp_matches(columns, '(?i)_WV[cT]')
    UNION ALL
    SELECT load_id, 2, 4, false, 'it may join two models, or share a cell with another point' FROM old
    WHERE format = 'Open-Meteo'
    UNION ALL
    SELECT load_id, 2, 4, false, if(format LIKE 'ERA5%', 'it may be ERA5-Land', 'its lowest winds lack the displacement height')
    FROM old JOIN store.series USING (load_id)
    WHERE quantity = 'speed' AND regexp_matches(format, '^(ERA5 |MERRA)')
    GROUP BY load_id, format HAVING if(format LIKE 'ERA5%', max(height_m), min(height_m)) <= 10
    UNION ALL
    SELECT load_id, 2, 5, false, 'calms were given a direction' FROM store.samples JOIN store.series USING (series_id)
    SEMI JOIN calms USING (load_id, station_id, time_utc) WHERE quantity = 'direction' GROUP BY load_id
    UNION ALL
    SELECT load_id, 2, 6, false, 'its thrust curve was not read' FROM old
    WHERE format = 'WAsP power curve' OR (format = 'power curve table' AND regexp_matches(all_notes, '(?i)thrust|\bct\b'))
    UNION ALL
    SELECT load_id, 3, 4, false, 'its output may hold fill values' FROM outputs
    WHERE most_kwh > 1.5 * high_kwh OR least_kwh < -0.02 * high_kwh
    UNION ALL
    SELECT load_id, 3, 6, false, 'its output may be in another unit' FROM outputs JOIN old USING (load_id)
    WHERE format = 'SCADA table' AND most_kw NOT BETWEEN 16 AND 30000
    UNION ALL
    SELECT load_id, 3, 4, false, 'a turbine''s state may have flagged its wind' FROM old
    WHERE format = 'SCADA table' AND columns LIKE '%"role": "status"%'
    UNION ALL
    SELECT load_id, 3, 4, false, 'a timer may have been read as lost energy' FROM old
    WHERE regexp_matches(columns, '"(curtailed|unavailable)_kwh"') AND all_notes LIKE '%Energy has no unit%'
    UNION ALL
    SELECT load_id, 3, 5, false, reason FROM old JOIN (VALUES
        ('table', 'rise of a running total', 'its counter was not checked for faults'),
        ('SCADA', '(?i)left out.*(stat(e|us)|set.?point|limit)', 'a state or set-point was left out'),
        ('SCADA|meter', '(?i)left out.*''(active )?power', 'its power was not compared with its energy'),
        ('meter', 'The wind was left out', 'its wind was left out'),
        ('table', '(?i)left out.*(type|scenario|statistic|multiplier)''', 'a column may say that its rows are something else'),
        ('asset', '(?i)left out.*''(n/s|e/w|hemi)', 'a column of hemispheres was left out'),
        ('curve table', '(?i)names no air density.*left out.*dens', 'a column of air density was left out'),
        ('time series', '(?i)left out.*power.*power', 'it may be SCADA with columns for each turbine')
    ) AS patterns (formats, pattern, reason)
        ON regexp_matches(format, formats) AND regexp_matches(all_notes, pattern)
    UNION ALL
    SELECT load_id, 3, 6, false, 'a unit was assumed, which the file may state' FROM old
    WHERE regexp_matches(all_notes, '(Speed|Energy|Power) has no unit') AND NOT regexp_matches(format, '^(Vindstat|MIUU)')
    UNION ALL
    SELECT load_id, 3, 4, false, reason FROM used_columns JOIN (VALUES
        ('.', '(?i)(^|[^a-z0-9])(x ?|×|\*|/ ?)10+\b|10\^|[³⁶]\W*[kmg]?wh|\b1?.?000\b|thousand|million|\bmio\b|[万千亿]|wh.per.kw',
            'a scale in a header may have been missed'),
        ('_kwh?$', '(\b(t|tys|mil|bin|de)\.? ?)[kMG]Wh', 'a scale in a header may have been missed'),
        ('energy_kwh', '(?i)(/|per ) ?day|daily.(av|mean)|(average|mean).daily|rolling|ytd',
            'an energy of another period may have been taken for its row''s'),
        ('^speed$', '(?i)weibull|extreme|\b[1-5] ?s\b', 'another statistic may have been read as a mean speed'),
        ('^speed', '\d''|\d[_p]\dm|Knots? [A-Z]', 'a height or a name in a header may have been misread'),
        ('^direction$', '(?i)toward|blowing to', 'its directions may be those that the wind blows to'),
        ('^(hub_height_m|rotor_diameter_m|l.*itude)$', '(?i)a\.?m?s\.?l|mm.?ss|\((fo[td]|pie)',
            'a size or position may have been misread'),
        ('^speed$', '(?i)[0-9]\W*_?min([^a-z]|$)|(max|min|std|gust)(wind|speed|spd)|\b(hi|mx|lull)\b|m[ai][xn]im',
            'a minimum or maximum may have been read as a mean speed'),
        ('^speed', '(?i)\b[mcd]m/s', 'a speed may be in another unit'),
        ('^(energy_kwh|power_kw)$', '(?i)\b(min|max|sd|std|median|budget|forecast)\b',
            'a statistic or a forecast may have been read as the output'),
        ('^(x|y|height_m|ground_m|speed.*|direction.*)$', '(?i)feet|foot|[(\[_ ](ft|km)\W*$',
            'a length may have been read as metres')
    ) AS patterns (roles, pattern, reason) ON regexp_matches(role, roles) AND regexp_matches(header, pattern)
    UNION ALL
    SELECT load_id, 3, 4, false, 'its months may run into the next year' FROM old
    WHERE format = 'wide production table' AND regexp_matches(columns, '(?i)"de[cz][^"0-9]*".*"jan[^"0-9]*"')
    UNION ALL
    SELECT load_id, 3, 2, true, 'u and v of different heights were paired' FROM used_columns
    GROUP BY load_id
    HAVING list_sort(list(DISTINCT height_m) FILTER (role = 'u' AND height_m IS NOT NULL))
        <> list_sort(list(DISTINCT height_m) FILTER (role = 'v' AND height_m IS NOT NULL))
    UNION ALL
    SELECT load_id, 3, 4, false, 'it may be of a stall-regulated turbine' FROM old WHERE format = 'WAsP power curve'
    UNION ALL
    SELECT load_id, 3, 4, false, 'it may describe motion-corrected wind' FROM old
    SEMI JOIN (
        SELECT load_id FROM store.logger_columns WHERE quantity IS NULL
            AND station_id IN (SELECT station_id FROM store.stations WHERE kind = 'lidar')
    ) USING (load_id)
    UNION ALL
    SELECT load_id, 3, 2, true, '1900-01-01 was taken as a date' FROM old
    WHERE format = 'Vindbrukskollen' AND load_id IN (SELECT load_id FROM store.assets WHERE year(commissioned) <= 1900)
    UNION ALL
    SELECT load_id, 3, 3, false, 'its months are those of UTC, and not of its own time zone' FROM old
    WHERE counts LIKE '%meter_readings%' AND NOT regexp_matches(clock, '^UTC \(') AND load_id IN (
        SELECT load_id FROM derived.meter_spans
        ANTI JOIN (FROM internal.asset_calendars WHERE zone IS NOT NULL) USING (asset_id)
    )
),

reasons AS (
    SELECT load_id, 1 AS priority, true AS is_certain, reason FROM internal.misread_loads
    UNION ALL
    SELECT load_id, 3, false, 'its station''s description has changed'
    FROM internal.load_readers WHERE is_described_anew
    UNION ALL
    SELECT load_id, priority, is_certain, reason FROM signs JOIN internal.load_readers USING (load_id)
    WHERE reader < corrected_in
)

SELECT load_id, file, arg_min(reason, (priority, reason)) AS reason, bool_or(is_certain) AS is_certain
FROM reasons JOIN store.loads USING (load_id)
GROUP BY ALL ORDER BY load_id
