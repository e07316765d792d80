-- One row per month in which loads after $since gave assets their first energy.
SELECT month, count(*) AS assets
FROM internal.first_reports
WHERE load_id > $since
GROUP BY month
ORDER BY month
