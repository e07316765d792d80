-- One row per load that was undone.
CREATE TABLE store.withdrawals (
    load_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL
)
