-- One row per touched asset and month, with the batch that it is summed in. A batch has about
-- 300 of them, or over a million ten-minute records, which bounds the memory of a first load.
SELECT asset_id, month, (rank() OVER (ORDER BY month) - 1) // 300 AS batch
FROM touched_months
