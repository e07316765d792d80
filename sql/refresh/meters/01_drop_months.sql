DELETE FROM derived.meter_months
