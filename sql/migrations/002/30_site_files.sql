-- One row per layout, climate, grid or curve that a stored result was made from, for `--as-of`.
CREATE TABLE store.site_files (
    sha256 VARCHAR NOT NULL,
    content BLOB NOT NULL
)
