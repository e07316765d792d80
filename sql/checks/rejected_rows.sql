-- Files with rows that could not be loaded.
SELECT file AS subject, NULL AS month, format('{} in the view rejects, load {}', count(*), load_id) AS detail
FROM rejects
SEMI JOIN internal.active_loads USING (load_id)
GROUP BY load_id, file
