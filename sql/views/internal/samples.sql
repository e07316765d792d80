-- One row per sample that no other file supersedes. Join derived.series to leave out withdrawn ones.
SELECT series_id, time_utc, samples.value, flags.flag
FROM store.samples
ANTI JOIN derived.superseded USING (series_id, time_utc)
LEFT JOIN derived.flags USING (series_id, time_utc)
