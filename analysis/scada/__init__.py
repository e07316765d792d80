"""What a turbine's own records show: its power curve, its stops and what they cost."""
