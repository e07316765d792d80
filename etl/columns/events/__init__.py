"""Read the columns of a status log: its times, and what its rows mean."""
