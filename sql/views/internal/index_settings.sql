-- One row: how the production index is computed now.
-- curve_id: The power curve behind P(u); null for min(u, 13)²
-- base_from: First month of the base period; null for the first there is
-- base_to: Last month of the base period; null for the last there is
SELECT
    last(curve_id ORDER BY write_id) AS curve_id,
    last(base_from ORDER BY write_id) AS base_from,
    last(base_to ORDER BY write_id) AS base_to
FROM store.index_settings
