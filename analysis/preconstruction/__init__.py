"""From a mast's long-term wind to the energy of turbines that are not yet built."""
