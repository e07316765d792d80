-- One row per stored version of an owner's report.
-- write_id: The write that stored it
-- portfolio_id: The portfolio's key in windyield.toml
-- readings: A hash of its month's readings
-- result: The report, as JSON
-- is_newest: True for the last version of that month's report
-- is_withdrawn: True if a load that brought readings of its month has been withdrawn
SELECT
    write_id,
    last_load_id,
    portfolio_id,
    month,
    readings,
    result,
    write_id = max(write_id) OVER (PARTITION BY portfolio_id, month) AS is_newest,
    coalesce(list_has_any(month_load_ids, (SELECT list(load_id) FROM store.withdrawals)), false) AS is_withdrawn
FROM store.portfolio_results
