-- A file that is read again keeps the rank of its first load, below later corrections.
ALTER TABLE store.loads ADD COLUMN ranks_as INTEGER
