-- One row: the first and last period that a load has a value for.
WITH times AS (
    SELECT first_utc, last_utc FROM store.series WHERE load_id = $load_id
    UNION ALL
    SELECT min(time_utc), max(time_utc) FROM store.meter WHERE load_id = $load_id
    UNION ALL
    -- A monthly value reaches its month's last day, which ranks it beside finer steps.
    SELECT min(month), last_day(max(month)) FROM store.production WHERE load_id = $load_id
    UNION ALL
    SELECT min(month), last_day(max(month)) FROM store.indices WHERE load_id = $load_id
)

SELECT min(first_utc), max(last_utc) FROM times
