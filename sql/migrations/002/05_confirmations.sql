-- One row per load that was read again, and came out the same.
CREATE TABLE store.confirmations (
    load_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL,
    reader INTEGER NOT NULL,
    described_by VARCHAR
)
