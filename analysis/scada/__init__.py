"""Analysis of turbines' SCADA records: power curves, stops, derating and lost energy."""
