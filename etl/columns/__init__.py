"""The third step of reading a table: what each column means."""
