"""Back-tests of the long-term correction on records whose long term is known."""
