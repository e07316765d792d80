ALTER TABLE derived.series ADD COLUMN unchanged BIGINT
