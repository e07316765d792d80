-- One row per asset, month and cause of the stops in its status log, for months without SCADA losses.
-- Where stops overlap, the earlier has the time. A stop with no end lasts until the log's next
-- event, and to the end of its month at most.
-- hours: The time that it stopped the asset, hours
-- open_h: The part of hours in stops with no end
-- open_from_utc: When the first stop with no end began, UTC
WITH months AS (
    SELECT
        asset_id,
        month,
        coalesce(start_utc, month) AS from_utc,
        coalesce(end_utc, month + INTERVAL 1 MONTH) AS until_utc
    FROM derived.production
    LEFT JOIN derived.asset_months USING (asset_id, month)
    ANTI JOIN (FROM internal.scada_months WHERE known_h > 0 AND is_summed) USING (asset_id, month)
),

ended AS (
    SELECT
        events.* REPLACE (coalesce(end_utc, least(min(start_utc) OVER later, coalesce(
            until_utc, date_trunc('month', start_utc) + INTERVAL 1 MONTH
        ))) AS end_utc),
        events.end_utc IS NULL AS is_open
    FROM (FROM main.events SEMI JOIN months USING (asset_id)) AS events
    LEFT JOIN months ON months.asset_id = events.asset_id AND events.end_utc IS NULL AND start_utc >= from_utc AND start_utc < until_utc
    -- The alarms that follow a stop within the hour are part of it.
    WINDOW later AS (
        PARTITION BY events.asset_id ORDER BY start_utc RANGE BETWEEN INTERVAL 1 HOUR FOLLOWING AND UNBOUNDED FOLLOWING
    )
),

stops AS (
    SELECT
        asset_id, start_utc, end_utc, message, category, is_open,
        -- Two exports may cut one stop in two, on the hour.
        coalesce(start_utc = date_trunc('hour', start_utc) AND abs(epoch(
            start_utc - lag(end_utc) OVER (PARTITION BY asset_id, message ORDER BY start_utc)
        )) <= 60, false) AS goes_on
    FROM ended
    WHERE coalesce(category, '') NOT IN ('full performance', 'partial performance', 'information unavailable')
        AND CASE WHEN coalesce(category, '') IN ('', 'technical standby', 'out of environmental specification')
            -- A meter's mean power says nothing of a calm or a storm.
            THEN severity = 'stop' AND NOT regexp_matches(message, '(?i)\b(low|high|no|for) wind|wind ?(speed )?(too |[<>]|low|high)|calm|storm')
            ELSE severity IS DISTINCT FROM 'warning'
        END
),

once AS (
    SELECT * REPLACE (greatest(start_utc, max(end_utc) OVER earlier) AS start_utc)
    FROM stops
    WINDOW earlier AS (
        PARTITION BY asset_id ORDER BY start_utc, message ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
)

SELECT
    months.asset_id,
    month,
    coalesce(message, 'event with no message') AS cause,
    category,
    CASE WHEN category = 'requested shutdown' THEN 'curtailment' ELSE 'downtime' END AS counts_as,
    count(*) FILTER (start_utc >= from_utc AND NOT goes_on)::INTEGER AS stops,
    bool_or(start_utc < from_utc OR goes_on AND start_utc = from_utc) AS is_continued,
    sum(epoch_ms(least(end_utc, until_utc)) - epoch_ms(greatest(start_utc, from_utc))) / 3.6e6 AS hours,
    sum(epoch(end_utc - start_utc)) FILTER (is_open) / 3600 AS open_h,
    min(start_utc) FILTER (is_open) AS open_from_utc
FROM once
JOIN months ON once.asset_id = months.asset_id AND start_utc < until_utc AND end_utc > from_utc
WHERE start_utc < end_utc
GROUP BY ALL
