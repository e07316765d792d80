"""Read the output of a turbine or meter: its energy signals, their faults and its losses."""
