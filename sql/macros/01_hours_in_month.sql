-- The hours of the calendar month that a date lies in.
CREATE MACRO hours_in_month(any_day) AS 24 * day(last_day(any_day))
