-- One row per month of each asset in $assets, in order, with the arrays of an `AssetAccount`.
SELECT
    asset_id,
    month,
    coalesce(COLUMNS([
        'hours', 'energy_kwh', 'lost_kwh', 'excused_kwh', 'curtailed_kwh', 'by_design_kwh', 'unrecorded_kwh',
        'likely_outage_kwh', 'likely_outage_h', 'coverage_pct', 'logged_outage_h', 'known_h', 'stopped_h',
        'excused_h', 'standing_h', 'tail_h', 'service_h'
    ])::DOUBLE, 'NaN'),
    energy_source IS NOT DISTINCT FROM 'SCADA' AS energy_is_scada,
    loss_source IS NOT DISTINCT FROM 'SCADA' AS losses_are_scada,
    loss_source IS NOT DISTINCT FROM 'status log' AS losses_are_logged,
    loss_basis IS NOT DISTINCT FROM 'reported' AS losses_are_reported
FROM energy_accounts
WHERE list_contains($assets::TEXT[], asset_id)
ORDER BY asset_id, month
