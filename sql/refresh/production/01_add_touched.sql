-- The steps of this folder rebuild `touched_months`, and the monthly values of `touched_loads`.
INSERT INTO touched_months
SELECT DISTINCT asset_id, month FROM store.production SEMI JOIN touched_loads USING (load_id)
