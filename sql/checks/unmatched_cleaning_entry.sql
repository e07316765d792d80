-- Sensors in a cleaning log that name no channel, so that nothing is flagged for them.
SELECT DISTINCT
    station_id AS subject,
    NULL AS month,
    format('no channel of this station matches the sensor {}; is --station right?', sensor) AS detail
FROM store.cleaning
SEMI JOIN internal.active_loads USING (load_id)
ANTI JOIN internal.cleaned_channels USING (station_id, sensor)
