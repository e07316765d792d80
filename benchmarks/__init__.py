"""`make bench`: times whole processes, beside a peer or a floor in the same run."""
