-- One row per line or cell that could not be loaded.
-- load_id: The load of its file
-- line: The line or spreadsheet row
-- reason: Why it was not loaded
-- text: What it held
SELECT load_id, file, line, reason, text
FROM store.rejects
JOIN store.loads USING (load_id)
ORDER BY load_id, line
