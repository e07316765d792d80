"""A farm with a layout: each turbine's wind, wakes and energy."""
