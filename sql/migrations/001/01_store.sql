-- What was loaded or decided. Rows are added, and never changed or removed.
CREATE SCHEMA store
