DELETE FROM derived.asset_months
