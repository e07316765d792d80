-- One row per text in $statuses that a rule of the project file gives a category at $asset_id.
SELECT status, arg_max(category, (asset_id IS NOT NULL, NOT contains(pattern, '%'), length(pattern), category))
FROM (SELECT unnest($statuses::TEXT[]) AS status)
JOIN internal.event_rules ON status ILIKE pattern ESCAPE '\' OR 'Status ' || status ILIKE pattern ESCAPE '\'
WHERE coalesce(asset_id = $asset_id, true) AND status <> ''
GROUP BY status
