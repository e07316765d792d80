INSERT INTO derived.meter_spans BY NAME
SELECT
    load_id,
    asset_id,
    interval_s,
    energy_kwh IS NULL AS is_blank,
    min(time_utc) AS from_utc,
    max(time_utc) + to_seconds(interval_s) AS until_utc,
    if(min(phase_s) = max(phase_s), min(phase_s), NULL) AS offset_s
FROM (SELECT *, epoch(time_utc)::BIGINT % interval_s AS phase_s FROM store.meter)
SEMI JOIN (FROM touched_loads SEMI JOIN internal.active_loads USING (load_id)) USING (load_id)
GROUP BY load_id, asset_id, interval_s, is_blank
