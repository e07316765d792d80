-- Months with more downtime than hours. A clock change gives a month one more.
SELECT asset_id AS subject, month, format('{:g} hours of downtime', downtime_h) AS detail
FROM derived.production
WHERE downtime_h > hours_in_month(month) + 1
