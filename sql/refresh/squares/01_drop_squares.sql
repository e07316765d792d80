DELETE FROM derived.square_atlas
