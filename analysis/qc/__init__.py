"""Rules that find faulty measurements."""
