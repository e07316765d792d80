"""Tables with no fixed format, which are understood from their headers."""
