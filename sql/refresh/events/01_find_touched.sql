-- The steps of this folder rebuild events for the loads in `touched_loads`. An asset's events are
-- rebuilt from the first of those loads, or from an earlier event that they may end or replace.
CREATE OR REPLACE TEMP TABLE touched_events AS
WITH firsts AS (
    SELECT asset_id, date_trunc('second', min(start_utc)) - INTERVAL 15 MINUTE AS first_utc
    FROM store.events
    SEMI JOIN touched_loads USING (load_id)
    GROUP BY asset_id
)

SELECT firsts.asset_id, least(first_utc, date_trunc('second', min(start_utc))) AS from_utc
FROM firsts
LEFT JOIN (FROM derived.events WHERE entry <> 'period') AS events
    ON events.asset_id = firsts.asset_id AND coalesce(end_utc >= first_utc, true)
GROUP BY firsts.asset_id, first_utc
