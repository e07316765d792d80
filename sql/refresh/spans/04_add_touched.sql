INSERT INTO touched_spans
SELECT * FROM derived.meter_spans SEMI JOIN touched_loads USING (load_id)
