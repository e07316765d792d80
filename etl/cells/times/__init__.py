"""Parse time columns as timestamps, then apply zone and step to get periods in UTC."""
