"""Arrays in, frozen results out. No database, files, printing or plotting."""
