-- The version of the readers that read the load. Null stands for 1.
ALTER TABLE store.loads ADD COLUMN reader INTEGER
