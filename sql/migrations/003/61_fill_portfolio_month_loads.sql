-- An earlier report is taken to rest on today's readings of its month, if it is newer than they are.
UPDATE store.portfolio_results AS report
SET month_load_ids = (
    SELECT list(DISTINCT load_id)
    FROM derived.production
    WHERE production.month = report.month
        AND load_id <= report.last_load_id
        AND list_contains(
            json_extract_string(report.settings, '$.site.*.asset')
            || json_extract_string(report.settings, '$.site.*.assets[*]'),
            asset_id
        )
)
