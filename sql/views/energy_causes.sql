-- One row per asset, month and cause of lost energy. The rows add up to those of energy_accounts.
-- hours: The time that it stopped the asset or held it back, hours
-- stopped_h: The part of hours that counts as downtime by time
-- lost_kwh: The energy that it took, kWh; null if it cannot be estimated
SELECT asset_id, month, unnest(cause)
FROM (SELECT asset_id, month, unnest(causes) AS cause FROM internal.account_causes)
