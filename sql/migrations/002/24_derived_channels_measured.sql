ALTER TABLE derived.channels ADD COLUMN is_measured BOOLEAN DEFAULT true
