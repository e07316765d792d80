-- The SHA-256 of the description that its station had.
ALTER TABLE store.loads ADD COLUMN described_by VARCHAR
