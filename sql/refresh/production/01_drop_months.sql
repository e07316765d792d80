DELETE FROM derived.production
