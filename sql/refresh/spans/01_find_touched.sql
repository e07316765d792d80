-- The steps of this folder rebuild the spans and overlaps of the loads in `touched_loads`.
-- `touched_spans` keeps the spans that go, and gets those that come.
CREATE OR REPLACE TEMP TABLE touched_spans AS
SELECT * FROM derived.meter_spans SEMI JOIN touched_loads USING (load_id)
