INSERT INTO derived.asset_months BY NAME FROM month_bounds ORDER BY asset_id, month
