"""The third step of reading a table: work out what each column means."""
