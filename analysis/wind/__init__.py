"""What the measured wind is like: its distribution, profile, turbulence and air."""
