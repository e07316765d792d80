-- The loads whose values went into this one's, as u does into the speed that v completes.
ALTER TABLE store.loads ADD COLUMN needs INTEGER[]
